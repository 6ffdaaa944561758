from dsd_core.syntax.parser import parse_source
from dsd_core.syntax.printer import show_instruction
from dsd_core.toolchain import Toolchain
from tests.support import DATA, with_main


def compiled(text, method):
    return "; ".join(
        map(show_instruction, Toolchain().compile(parse_source(text)).methods[method].body)
    )


def test_send_file_compiles_to_figure_4_5():
    """The figure of Grabowski's thesis writes `data` for the variable `tmp`."""
    assert compiled((DATA / "thesis" / "send_file.dsd").read_text(), "sendFile") == (
        "cpush 22; load file; getf fdelta; load srv; getf fdelta; prim ~>; bnz 10; "
        "push 0; store ret; cjmp 22; "
        "load file; load file; getf fdelta; call read; store tmp; "
        "load srv; load file; getf fdelta; load tmp; call write; store ret; cjmp 22"
    )


def test_a_loop_repeats_its_test():
    assert compiled(with_main("while (n) { n := 0; }"), "main") == (
        "cpush 9; load n; bnz 4; cjmp 9; push 0; store n; load n; bnz 4; cjmp 9"
    )


def test_new_pushes_its_arguments_first_to_last():
    assert compiled(with_main("p := new Cell(TOP, 1);"), "main") == (
        "push TOP; push 1; new Cell; store p"
    )

"""The limits on DSD programs and on work. `dsd_base.limits` has those on files and lattices."""

# Parsing costs by the token. 100,000 statements have about a million, and their bytecode three.
MAX_TOKENS = 5_000_000

# Trees are walked by recursion, so their depth (blocks and operators together) is bounded.
MAX_NESTING = 12_000

# The label of a path holds an atom for each of its prefixes.
MAX_SIGNATURE_PATH = 256

# So does that of a read, for each FDELTA field that it passes.
MAX_DEPENDENT_FIELDS = 2000

# Obligations can grow for ever in a loop (`p := p.next`). A path may be this much longer than
# any that a fact mentions.
MAX_PATH_GROWTH = 128

# Each branch that assigns a variable of an obligation can double its cases.
MAX_OBLIGATION_CASES = 4096

# Each `||` of flow tests can square the number of flows into joins that it shows, and widens
# them. This bounds both their number and their atoms.
MAX_JOINED_FLOWS = 64

# BC2IR copies whatever waits on the stack at each assignment. Compiled code leaves nothing there.
MAX_WAITING_VALUES = 1_000_000

# A short bundle can describe many large sets of flows. Each is held in memory.
MAX_CLAIMED_FLOWS = 20_000_000

# Tracing a failure walks the method, and later errors mostly repeat earlier ones.
MAX_ERRORS_PER_METHOD = 20

# A unit of fuel pays for one call, or one more turn of a loop.
DEFAULT_FUEL = 5_000_000

# Frames live on Python's heap; this keeps endless recursion to about 200 MB.
MAX_CALL_DEPTH = 500_000

"""Random classes and signatures."""

from functools import lru_cache
from math import isqrt
from typing import Any

from dsd_core.labels.label import BOT, TOP, VARIABLE_TYPES, XDELTA, Label, Path, domain_of
from dsd_core.syntax.program import Class, Constraint, Method, Program, Signature, Slot
from dsd_engine.choices import Choices
from dsd_fuzz.generators.names import Kind, Names
from dsd_fuzz.generators.plans import Plan
from dsd_fuzz.generators.tuning import Declaring, Extending, Planning, Size

slot = lru_cache(maxsize=4096)(Slot)

_NEEDING_GO_BETWEENS = ("through a relay", "by a chain", "before facts lapse")
_FDELTA, _XDELTA = slot("fdelta", "BOT"), slot("xdelta", "BOT")


class World:
    """The classes of one program. Most objects are of `full_class`, which has every field."""

    def __init__(self, choices: Choices, plan: Plan) -> None:
        self.choices, self.plan, self.sizes = choices, plan, plan.sizes
        self.types = choices.pick(Declaring.TYPE_MIXES)
        if plan.independent:
            self.types = Declaring.INDEPENDENT_TYPES
        are_confusing = choices.chance(Planning.CONFUSING_NAMES)
        length = self.sizes.large.get(Size.NAME, 0)
        self.names = Names(choices, are_confusing=are_confusing, extra_length=length)
        self.fields: dict[Kind, list[str]] = {"number": [], "reference": [], "domain": ["fdelta"]}
        self.declared: dict[str, tuple[str | None, tuple[Slot, ...]]] = {}
        self._declare_classes(fields := self._draw_fields())
        self.field_types = {each.name: each.type for each in fields}
        self.value = self.fields["number"][0]
        """The field that plans are about. Its type is most often FDELTA."""
        self.promised: tuple[Constraint, ...] = ()
        self.written: list[str] = []
        """The fields that callees write."""
        self.owners: dict[str, str] = {}
        self.result_kinds: dict[str, Kind] = {}
        self.spares: list[str] = []
        """Secret references that only preconditions mention."""
        self.pad, self.switch = None, None
        """A secret number for padding to work on, and a public one for loops that turn once."""
        if Size.PADDING in self.sizes.large:
            self.pad = self.names.variable("number", 0, "own")
        if Size.WRAPPERS in self.sizes.large:
            self.switch = self.names.variable("number", 1, "own")
        if flows := self.sizes.large.get(Size.SPARE_FLOWS):
            count = 2 * isqrt(flows) + 1
            self.spares = [self.names.variable("reference", at, "spare") for at in range(count)]

    def _draw_fields(self) -> list[Slot]:
        plan, pick = self.plan, self.choices.pick

        def field(kind: Kind, types: tuple[str, ...]) -> Slot:
            self.fields[kind].append(name := self.names.field(kind, len(self.fields[kind])))
            return slot(name, pick(types))

        is_used = plan.disturbs or plan.independent or plan.setting == "by a chain"
        fields = [field("number", ("FDELTA",) if is_used else Declaring.VALUE_TYPES)]
        links = Declaring.LINK_TYPES_IF_DISTURBED if plan.disturbs else Declaring.LINK_TYPES
        links = Declaring.INDEPENDENT_LINKS if plan.independent else links
        others = ("FDELTA",) if plan.independent else Declaring.FIELD_TYPES
        for _ in range(self.sizes[Size.LINK_FIELDS] if plan.link_chance else 0):
            fields.append(field("reference", links))
        if plan.domain_values and (plan.independent or self.choices.chance(Declaring.DOMAIN_FIELD)):
            fields.append(field("domain", others))
        # A line of classes has about a field for each.
        for _ in range(self.sizes[Size.EXTRA_FIELDS] + self.sizes[Size.INHERITANCE]):
            fields.append(field(pick(Declaring.EXTRA_KINDS), others))
        return self.choices.shuffled(fields)

    def _declare_classes(self, fields: list[Slot]) -> None:
        choices = self.choices

        def declare(parent: str | None, own: list[Slot]) -> str:
            name = self.names.get("class", "", len(self.declared))
            self.declared[name] = parent, (tuple(own) if parent else (_FDELTA, *own))
            return name

        depth = self.sizes[Size.INHERITANCE]
        cuts = [0, *sorted([choices.below(len(fields) + 1) for _ in range(depth)]), len(fields)]
        lineage: list[tuple[str | None, int]] = [(None, 0)]
        for level in range(depth + 1):
            own = fields[cuts[level] : cuts[level + 1]]
            lineage.append((name := declare(lineage[-1][0], own), cuts[level + 1]))
        self.full_class, self.object_classes = name, [name]
        for _ in range(self.sizes[Size.OTHER_CLASSES]):
            is_root = choices.chance(Declaring.OTHER_CLASS_IS_ROOT)
            parent, inherited = lineage[0] if is_root else choices.pick(lineage[1:])
            # The same fields in another order, so that its objects serve as well.
            self.object_classes.append(declare(parent, choices.shuffled(fields[inherited:])))
        if self.plan.sloppy or (depth and choices.chance(Declaring.STRANGERS)):
            stranger = declare(None, []) if not depth else choices.pick(list(self.declared))
            self.object_classes = [*self.object_classes * 3, stranger]
        elif self.plan.disturbs and self.fields["reference"]:
            # For `new` alone, after which a path dangles.
            declare(None, [])
        if len(self.declared) > 1 and choices.chance(Declaring.SHUFFLED):
            self.declared = dict(choices.shuffled(self.declared.items()))

    def program(self, methods: list[Method[Any]]) -> Program[Any]:
        owned: dict[str, list[Method[Any]]] = {name: [] for name in self.declared}
        for method in methods:
            owned[self.owners[method.name]].append(method)
        return Program(
            [
                Class(name, parent, fields, tuple(owned[name]))
                for name, (parent, fields) in self.declared.items()
            ]
        )

    def method_name(self) -> str:
        name = self.names.get("method", "", len(self.owners))
        self.owners[name] = self.choices.pick(list(self.declared))
        return name

    def idle_method(self, body: Any) -> Method[Any]:
        return Method(
            self.method_name(), Signature((_XDELTA,), "BOT", "BOT", BOT, (), ()), (), body
        )

    def declare(self, *, is_callee: bool) -> Method[Any]:
        """A method with no body yet, and no precondition that matters."""
        choices, chance, name = self.choices, self.choices.chance, self.method_name()
        this, *inputs = self._variables(is_callee=is_callee)
        kind = self.result_kinds[name] = self._result_kind(is_callee=is_callee)
        pc_chance = Declaring.CALLEE_PC if is_callee else Declaring.PC
        if is_callee and not self.plan.disturbs:
            pc_chance = Declaring.CALLEE_PC_UNDER_A_CONDITION
        is_overridden = is_callee and "overrides" in choices.switches
        if is_overridden and chance(Extending.SECRET_RECEIVER):
            this = slot("this", choices.pick(("TOP", "TOP", "XDELTA")))
        pc = self.signature_pc([this, *inputs]) if chance(pc_chance) else BOT
        if is_overridden and chance(Extending.SECRET_PC):
            pc = VARIABLE_TYPES[this.type]
        if Size.JOIN in self.sizes.large and chance(Declaring.WIDE_PC):
            pc = self.signature_pc([this, *inputs], "join")
        if self.plan.setting == "against its signature" and not is_callee:
            pc = self.signature_pc([this, *inputs], "path")
        has_post = kind == "reference" and (
            chance(Declaring.CALLEE_POSTCONDITION if is_callee else Declaring.POSTCONDITION)
            or Size.POSTCONDITION in self.sizes.large
        )
        postcondition = self._postcondition() if has_post else ()
        if self.promised and chance(Declaring.REPEATS_A_PROMISE):
            self.result_kinds[name], postcondition = "reference", self.promised
        self.promised = postcondition
        is_dependent = is_callee and kind == "number" and chance(Declaring.DEPENDENT_RESULT)
        return_type = choices.pick(Declaring.DEPENDENT_TYPES if is_dependent else self.types)
        if "xdelta" in choices.switches and chance(Extending.DEPENDENT_RESULT):
            return_type = "XDELTA"
        inputs += [slot(each, "TOP") for each in (*self.spares, self.pad) if each]
        if chance(Declaring.SHUFFLED):
            inputs = choices.shuffled(inputs)
        own = []
        for at in range(self.sizes[Size.LOCALS] or self.plan.has_locals):
            kind = choices.pick(Declaring.EXTRA_KINDS)
            name_of_local = self.names.variable(kind, self._count(inputs, kind) + at)
            own.append(slot(name_of_local, choices.pick(self.types)))
        if self.switch:
            own.append(slot(self.switch, "BOT"))
        signature = Signature(
            (_XDELTA, *inputs), this.type, return_type, pc, self._spare_flows(), postcondition
        )
        return Method(name, signature, tuple(own), None)

    def _count(self, slots: list[Slot], kind: Kind) -> int:
        return sum(self.names.variable_kinds[each.name] == kind for each in slots)

    def _variables(self, *, is_callee: bool) -> list[Slot]:
        """`this`, then the parameters."""
        plan, sizes, pick, chance = self.plan, self.sizes, self.choices.pick, self.choices.chance
        references, numbers = sizes[Size.REFERENCES], sizes[Size.NUMBERS]
        is_overridden = "overrides" in self.choices.switches
        if is_callee and not is_overridden and chance(Declaring.CALLEE_HAS_FEWER_INPUTS):
            references, numbers = max(references - 1, plan.through_fields), numbers - 1
        if plan.setting in _NEEDING_GO_BETWEENS and not is_callee:
            references = max(references, sizes[Size.RELAY])
        elif plan.independent and not is_callee:
            references = max(references, Declaring.INDEPENDENT_REFERENCES)
        # A wide join needs as many different atoms.
        references = max(references, sizes.large.get(Size.JOIN, 0))
        is_used_later = plan.disturbs and plan.setting != "against its signature"
        is_used_later |= plan.independent and not is_callee
        public = (
            Declaring.PUBLIC_REFERENCE_IF_USED_LATER
            if is_used_later
            else Declaring.PUBLIC_REFERENCE
        )
        if plan.setting == "through a relay" or Size.JOIN in sizes.large:
            # One secret among many would spoil every relay, and every join.
            public **= 1 / (1 + references)
        variable = self.names.variable
        names = ["this", *[variable("reference", at) for at in range(references)]]
        slots = [slot(each, "BOT" if chance(public) else pick(self.types)) for each in names]
        if is_overridden and not is_callee and chance(Extending.SECRET_RECEIVER):
            slots.append(slot(variable("reference", references), "TOP"))
        slots += [slot(variable("number", at), pick(self.types)) for at in range(numbers)]
        if plan.domain_values:
            slots.append(slot(variable("domain", 0), pick(self.types)))
        return slots

    def _result_kind(self, *, is_callee: bool) -> Kind:
        plan, chance = self.plan, self.choices.chance
        if Size.POSTCONDITION in self.sizes.large:
            return "reference"
        if is_callee and plan.disturbs:
            return "number" if plan.through_fields else "reference"
        if plan.domain_values and chance(Declaring.RESULT_IS_DOMAIN):
            return "domain"
        if plan.form == "new" and chance(Declaring.RESULT_IS_NEW):
            return "reference"
        kind: Kind = self.choices.pick(Declaring.RESULT_KINDS)
        return kind

    def signature_pc(self, inputs: list[Slot], form: str | None = None) -> Label:
        pick, kinds = self.choices.pick, self.names.variable_kinds
        form, label = form or pick(Declaring.PCS), BOT
        if form in ("TOP", "XDELTA"):
            return VARIABLE_TYPES[form]
        owners = [each for each in inputs if kinds[each.name] == "reference"]
        for _ in range(1 if form == "path" else 1 + self.sizes[Size.JOIN]):
            # Like scopes and arities, this is well-formedness, which no checker is asked about: a
            # pc that mentions a path includes the label of that path.
            owner = pick(owners)
            path: Path = (owner.name,)
            label |= VARIABLE_TYPES[owner.type]
            while self.fields["reference"] and self.choices.chance(Declaring.PC_GOES_DEEPER):
                link = pick(self.fields["reference"])
                label |= VARIABLE_TYPES.get(self.field_types[link], domain_of(path))
                path = (*path, link)
            label |= domain_of(path)
        return label if form == "path" else label | pick((BOT, XDELTA))

    def _postcondition(self) -> tuple[Constraint, ...]:
        """Flows that take some keeping, among others that hold of any result."""
        count, below = self.sizes[Size.POSTCONDITION], self.choices.below
        if Size.POSTCONDITION in self.sizes.large:
            # Many promises contradict each other, unless all lean the same way.
            leaning = self.choices.pick((BOT, TOP))
            flows = [self.promise(leaning) for _ in range(1 + below(count))]
        else:
            flows = [self.promise() for _ in range(min(count, 1 + below(2)))]
        while len(flows) < count:
            own = domain_of(self._result_path())
            flows.append(Constraint(own, self.choices.pick((TOP, own))))
        return tuple(self.choices.shuffled(flows))

    def _result_path(self) -> Path:
        path: Path = ("ret",)
        deeper = Declaring.PROMISE_GOES_DEEPER
        if count := self.sizes.large.get(Size.POSTCONDITION):
            # Each different promise needs a path of its own.
            deeper **= 2 / count
        while self.fields["reference"] and self.choices.chance(deeper):
            path = (*path, self.choices.pick(self.fields["reference"]))
            if len(path) == Size.PATH.limit:
                break
        return path

    def promise(self, leaning: Label | None = None) -> Constraint:
        """With a `leaning`, one that holds where every domain is that one."""
        own, root = domain_of(self._result_path()), domain_of(("ret",))
        options = [(own, BOT), (TOP, own)]
        if own != root:
            options += [(own, root), (root, own), (own | root, BOT), (TOP, own | root)]
        if leaning is not None:
            options = [
                (low, high) for low, high in options if (high != BOT if leaning else low != TOP)
            ]
        return Constraint(*self.choices.pick(options))

    def _spare_flows(self) -> tuple[Constraint, ...]:
        if not self.spares:
            return ()
        atoms = [domain_of((name,)) for name in self.spares]
        flows = [Constraint(low, high) for at, low in enumerate(atoms) for high in atoms[at + 1 :]]
        return tuple(self.choices.shuffled(flows)[: self.sizes[Size.SPARE_FLOWS]])

"""Sixteen persons at a time, so that a rule written for one person runs on the processor's vector units.

`column[sixteen(row)]` reads or writes a `Vector`. Arithmetic, comparisons, `min` and `max` work lane by lane. A plain
number takes the vector's type, and of two vectors the narrower is widened. `where` takes the place of `if`. The
functions here accept single numbers as well, in compiled code and in Python.
"""

import operator
from collections.abc import Callable
from functools import reduce
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import lower_builtin, models, register_model, type_callable

from microsim.support.jit.bundles import View, place_in, set_apart

LANES = 16
_INDEX = ir.IntType(32)
_CACHE_LINE_BYTES, _FOR_READING_SOON = 64, (0, 2, 1)


class Vector(types.Type):
    def __init__(self, dtype: Any) -> None:
        self.dtype = dtype
        super().__init__(f"Vector({dtype})")


class _Rows(types.Type):
    """Held as the first of them."""


@register_model(Vector)
class _VectorModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Vector) -> None:
        super().__init__(manager, kind, ir.VectorType(manager.lookup(kind.dtype).get_value_type(), LANES))


@register_model(_Rows)
class _RowsModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: _Rows) -> None:
        super().__init__(manager, kind, ir.IntType(64))


def _lane(kind: Any) -> Any:
    return kind.dtype if isinstance(kind, Vector) else types.unliteral(kind)


def _common(*kinds: Any) -> Vector | None:
    """None unless there is a vector among them, and no fraction would be cut off."""
    lanes = [kind.dtype for kind in kinds if isinstance(kind, Vector)]
    if not lanes or not all(isinstance(_lane(kind), types.Number | types.Boolean) for kind in kinds):
        return None
    widest = max(lanes, key=lambda lane: (isinstance(lane, types.Float), getattr(lane, "bitwidth", 1)))
    fits = isinstance(widest, types.Float) or not any(isinstance(_lane(kind), types.Float) for kind in kinds)
    return Vector(widest) if fits else None


class _Emitter:
    """One call as it is lowered."""

    def __init__(self, context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        self.context, self.builder, self.arguments = context, builder, arguments
        self.kinds, self.result = signature.args, signature.return_type

    def argument(self, at: int, wanted: Any) -> Any:
        builder, value, kind = self.builder, self.arguments[at], self.kinds[at]
        if not isinstance(wanted, Vector):
            return self.context.cast(builder, value, kind, wanted)
        target, old, new = self.context.get_value_type(wanted), _lane(kind), wanted.dtype
        if not isinstance(kind, Vector):
            first = builder.insert_element(target(None), self.argument(at, new), _INDEX(0))
            return builder.shuffle_vector(first, first, ir.VectorType(_INDEX, LANES)(None))
        if value.type == target:
            return value
        widens, signed = new.bitwidth > getattr(old, "bitwidth", 1), getattr(old, "signed", False)
        if isinstance(old, types.Float):
            convert = builder.fptosi if isinstance(new, types.Integer) else builder.fpext if widens else builder.fptrunc
        elif isinstance(new, types.Float):
            convert = builder.sitofp if signed else builder.uitofp
        else:
            convert = (builder.sext if signed else builder.zext) if widens else builder.trunc
        return convert(value, target)

    def operands(self) -> tuple[Any, list[Any]]:
        """Their common type of lane, and each in that type."""
        common: Any = _common(*self.kinds)
        return common.dtype, [self.argument(at, common) for at in range(len(self.kinds))]

    def compare(self, lane: Any, sign: str, left: Any, right: Any) -> Any:
        builder = self.builder
        if isinstance(lane, types.Float):
            return (builder.fcmp_unordered if sign == "!=" else builder.fcmp_ordered)(sign, left, right)
        return (builder.icmp_signed if getattr(lane, "signed", False) else builder.icmp_unsigned)(sign, left, right)

    def call(self, name: str, result: Any, *values: Any) -> Any:
        module = self.builder.module
        known = module.globals.get(name) or ir.Function(module, ir.FunctionType(result, [v.type for v in values]), name)
        return self.builder.call(known, values)


def _define(function: Callable, typer: Callable, emit: Callable[[_Emitter], Any], *patterns: tuple) -> None:
    type_callable(function)(lambda context: typer)
    for pattern in patterns or [(types.Any,) * typer.__code__.co_argcount]:
        lower_builtin(function, *pattern)(lambda *call: emit(_Emitter(*call)))


_EITHER = (Vector, Vector), (Vector, types.Any), (types.Any, Vector)


def _define_arithmetic(name: str, for_floats: str, for_signed: str, for_unsigned: str) -> None:
    def instruction(lane: Any) -> str:
        return (
            for_floats if isinstance(lane, types.Float) else for_signed if getattr(lane, "signed", 0) else for_unsigned
        )

    def typer(left: Any, right: Any) -> Any:
        common = _common(left, right)
        counts_truths = common == Vector(types.boolean) and bool(for_floats)
        return common if common and instruction(common.dtype) and not counts_truths else None

    def emit(call: _Emitter) -> Any:
        lane, values = call.operands()
        return getattr(call.builder, instruction(lane))(*values)

    for function in (getattr(operator, name), getattr(operator, f"i{name.rstrip('_')}")):
        _define(function, typer, emit, *_EITHER)


def _define_comparison(function: Callable, sign: str) -> None:
    def emit(call: _Emitter) -> Any:
        lane, values = call.operands()
        return call.compare(lane, sign, *values)

    _define(function, lambda left, right: _common(left, right) and Vector(types.boolean), emit, *_EITHER)


def _define_extreme(function: Callable, sign: str) -> None:
    def emit(call: _Emitter) -> Any:
        lane, (first, second) = call.operands()
        return call.builder.select(call.compare(lane, sign, second, first), second, first)

    _define(function, lambda first, second: _common(first, second), emit, *_EITHER)


for _names in (
    *(("add", "fadd", "add", "add"), ("sub", "fsub", "sub", "sub"), ("mul", "fmul", "mul", "mul")),
    *(("truediv", "fdiv", "", ""), ("lshift", "", "shl", "shl"), ("rshift", "", "ashr", "lshr")),
    *(("and_", "", "and_", "and_"), ("or_", "", "or_", "or_"), ("xor", "", "xor", "xor")),
):
    _define_arithmetic(*_names)
for _name, _sign in {"lt": "<", "le": "<=", "gt": ">", "ge": ">=", "eq": "==", "ne": "!="}.items():
    _define_comparison(getattr(operator, _name), _sign)
_define_extreme(min, "<")
_define_extreme(max, ">")


def sixteen(first_row: Any) -> Any:
    """An index for the rows from this one on."""
    return slice(first_row, first_row + LANES)


def _place(call: _Emitter) -> Any:
    place = place_in(call.context, call.builder, (call.kinds[0], types.int64), call.arguments)
    return call.builder.bitcast(place, ir.VectorType(place.type.pointee, LANES).as_pointer())


def _column_type(view: Any, rows: Any) -> Vector | None:
    return Vector(view.dtype) if isinstance(view, View) and view.ndim == 1 and isinstance(rows, _Rows) else None


def _load(call: _Emitter) -> Any:
    return set_apart(call.builder.load(_place(call), align=1), call.kinds[0])


def _store(call: _Emitter) -> Any:
    value = call.argument(2, Vector(call.kinds[0].dtype))
    set_apart(call.builder.store(value, _place(call), align=1), call.kinds[0])
    return call.context.get_dummy_value()


_define(sixteen, lambda first_row: _Rows("Rows"), lambda call: call.argument(0, types.int64))
_define(operator.getitem, _column_type, _load, (View, _Rows))
_define(
    operator.setitem,
    lambda view, rows, value: _column_type(view, rows) and types.none,
    _store,
    (View, _Rows, types.Any),
)


def prefetch(columns: tuple, row: Any) -> None:
    """Ask for the memory of sixteen rows from this one on, without waiting for it. They need not exist."""


def _prefetch(call: _Emitter) -> Any:
    builder = call.builder
    for at, view in enumerate(call.kinds[0]):
        data = builder.extract_value(call.arguments[0], (at, 0))
        first = builder.mul(call.argument(1, types.int64), ir.IntType(64)(view.dtype.bitwidth // 8))
        for offset in range(0, LANES * view.dtype.bitwidth // 8, _CACHE_LINE_BYTES):
            line = builder.gep(data, [builder.add(first, first.type(offset))])
            call.call("llvm.prefetch.p0", ir.VoidType(), line, *map(_INDEX, _FOR_READING_SOON))
    return call.context.get_dummy_value()


_define(prefetch, lambda columns, row: types.none, _prefetch)


def cast(value: Any, dtype: Any) -> Any:
    """To one of numba's types of number. Fractions are cut towards zero, and whole numbers wrap around."""
    return dtype(value)


def bits_as(value: Any, dtype: Any) -> Any:
    """The same bits, read as another type of the same width."""
    return np.asarray(value).view(str(dtype))[()]


def lanes_of(number: Any) -> Any:
    """The same in every lane."""
    return np.full(LANES, number)


def _like(value: Any, dtype: Any) -> Any:
    return Vector(dtype.instance_type) if isinstance(value, Vector) else dtype.instance_type


def _bits_as(call: _Emitter) -> Any:
    return call.builder.bitcast(call.arguments[0], call.context.get_value_type(call.result))


_define(cast, _like, lambda call: call.argument(0, call.result))
_define(
    bits_as,
    lambda value, dtype: _like(value, dtype) if _lane(value).bitwidth == dtype.instance_type.bitwidth else None,
    _bits_as,
)
_define(lanes_of, lambda number: Vector(_lane(number)), lambda call: call.argument(0, call.result))


def where(condition: Any, chosen: Any, otherwise: Any) -> Any:
    """The result has the type of the choices that are vectors, or else of the first."""
    return np.where(condition, chosen, otherwise)[()]


def _where_type(condition: Any, chosen: Any, otherwise: Any) -> Any:
    if _lane(condition) != types.boolean:
        return None
    return _common(chosen, otherwise) or (Vector(_lane(chosen)) if isinstance(condition, Vector) else _lane(chosen))


def _where(call: _Emitter) -> Any:
    choices = [call.argument(at, call.result) for at in (1, 2)]
    return call.builder.select(call.arguments[0], *choices)


_define(where, _where_type, _where)


def floor(value: Any) -> Any:
    return np.floor(value)


def sqrt(value: Any) -> Any:
    return np.sqrt(value)


def _define_on_floats(function: Callable) -> None:
    def emit(call: _Emitter) -> Any:
        suffix = f"v{LANES}" * isinstance(call.result, Vector) + f"f{_lane(call.result).bitwidth}"
        return call.call(f"llvm.{function.__name__}.{suffix}", call.arguments[0].type, call.arguments[0])

    _define(function, lambda value: value if isinstance(_lane(value), types.Float) else None, emit)


_define_on_floats(floor)
_define_on_floats(sqrt)


def true_lanes(truths: Any) -> Any:
    """A bit for each lane, the first lowest. So it is 0 if none is true."""
    return sum(int(truth) << lane for lane, truth in enumerate(np.atleast_1d(truths)))


def _true_lanes(call: _Emitter) -> Any:
    bits = call.builder.bitcast(call.arguments[0], ir.IntType(LANES if isinstance(call.kinds[0], Vector) else 1))
    return call.builder.zext(bits, ir.IntType(64))


def sum_of(vector: Any) -> Any:
    """The two halves are added, again and again: one order on any processor."""
    return reduce(lambda values, _: np.add(*np.split(values, 2)), range(LANES.bit_length() - 1), vector)[0]


def _sum_of(call: _Emitter) -> Any:
    builder, values = call.builder, call.arguments[0]
    while half := values.type.count // 2:
        picks = [ir.VectorType(_INDEX, half)(list(range(first, first + half))) for first in (0, half)]
        values = builder.fadd(*(builder.shuffle_vector(values, values, pick) for pick in picks))
    return builder.extract_element(values, _INDEX(0))


_define(true_lanes, lambda truths: types.uint64 if _lane(truths) == types.boolean else None, _true_lanes)
_define(sum_of, lambda vector: vector.dtype if vector == Vector(types.float64) else None, _sum_of)

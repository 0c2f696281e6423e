"""Batches: sixteen persons at a time, so that a rule written for one person runs on the processor's vector units.

`column[batch(first_row)]` reads or writes a vector of sixteen values. Arithmetic and comparisons work on each of them,
as they do on numpy arrays. A plain number takes the vector's type, and of two vectors the narrower is widened.

Each function here has a Python body, which runs when the compiler is off, and a definition that compiled code uses.
"""

import operator
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.imputils import RefType, iternext_impl
from numba.extending import lower_builtin, models, register_model, type_callable

from microsim.support.jit.bundles import POINTER, WORD, View, hold_as, item_address, pair, without_aliases

BATCH_ROWS = 16
Rows = Any  # one row's number, or a batch
Values = Any  # one number, or a vector with one for each row of a batch
_INDEX, _BITS = ir.IntType(32), ir.IntType(BATCH_ROWS)


class Vector(types.Type):
    def __init__(self, dtype: Any) -> None:
        self.dtype = dtype
        super().__init__(f"Vector({dtype})")


@register_model(Vector)
class _VectorModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Vector) -> None:
        super().__init__(manager, kind, ir.VectorType(manager.lookup(kind.dtype).get_value_type(), BATCH_ROWS))


class _Batch(types.Type):
    """Sixteen neighbouring rows, held as the number of the first."""


class _ChosenRows(types.SimpleIteratorType):
    """Some rows of a batch, held as the batch's first row and a pointer to a bit for each row still to come."""


hold_as(_Batch, WORD)
hold_as(_ChosenRows, ir.LiteralStructType([WORD, POINTER]))


def _item(kind: Any) -> Any:
    """Return the type of a vector's items, or of a single number."""
    return kind.dtype if isinstance(kind, Vector) else types.unliteral(kind)


def _widest(items: list[Any]) -> Any:
    return max(items, key=lambda item: (isinstance(item, types.Float), getattr(item, "bitwidth", 1)))


def _common(*kinds: Any) -> Vector | None:
    """Return the type that these operands share, or None if none is a vector or a fraction would be cut off."""
    items = [kind.dtype for kind in kinds if isinstance(kind, Vector)]
    if not items or not all(isinstance(_item(kind), types.Number | types.Boolean) for kind in kinds):
        return None
    widest = _widest(items)
    fits = isinstance(widest, types.Float) or not any(isinstance(_item(kind), types.Float) for kind in kinds)
    return Vector(widest) if fits else None


class _Emitter:
    """Writes the LLVM instructions for one call."""

    def __init__(self, context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        self.context, self.builder, self.arguments = context, builder, arguments
        self.kinds, self.result = signature.args, signature.return_type

    def argument(self, at: int, wanted: Any) -> Any:
        """Return an argument converted to a type. A single number is repeated to fill a vector."""
        builder, value, kind = self.builder, self.arguments[at], self.kinds[at]
        if not isinstance(wanted, Vector):
            return self.context.cast(builder, value, kind, wanted)
        target, old, new = self.context.get_value_type(wanted), _item(kind), wanted.dtype
        if not isinstance(kind, Vector):
            first = builder.insert_element(target(None), self.argument(at, new), _INDEX(0))
            return builder.shuffle_vector(first, first, ir.VectorType(_INDEX, BATCH_ROWS)(None))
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
        """Return the type of item that the arguments share, and the arguments converted to it."""
        common: Any = _common(*self.kinds)
        return common.dtype, [self.argument(at, common) for at in range(len(self.kinds))]

    def compare(self, item: Any, sign: str, left: Any, right: Any) -> Any:
        builder = self.builder
        if isinstance(item, types.Float):
            return (builder.fcmp_unordered if sign == "!=" else builder.fcmp_ordered)(sign, left, right)
        return (builder.icmp_signed if getattr(item, "signed", False) else builder.icmp_unsigned)(sign, left, right)

    def call(self, name: str, result: Any, *values: Any) -> Any:
        module = self.builder.module
        known = module.globals.get(name) or ir.Function(module, ir.FunctionType(result, [v.type for v in values]), name)
        return self.builder.call(known, values)


def _define(function: Callable, typer: Callable, emit: Callable[[_Emitter], Any], *patterns: tuple) -> None:
    """Teach numba a function: `typer` gives the type of its result, and `emit` writes its instructions."""
    type_callable(function)(lambda context: typer)
    for pattern in patterns or [(types.Any,) * typer.__code__.co_argcount]:
        lower_builtin(function, *pattern)(lambda *call: emit(_Emitter(*call)))


_EITHER = (Vector, Vector), (Vector, types.Any), (types.Any, Vector)


def _define_arithmetic(name: str, for_floats: str, for_signed: str, for_unsigned: str) -> None:
    def instruction(item: Any) -> str:
        return (
            for_floats if isinstance(item, types.Float) else for_signed if getattr(item, "signed", 0) else for_unsigned
        )

    def typer(left: Any, right: Any) -> Any:
        common = _common(left, right)
        counts_truths = common == Vector(types.boolean) and bool(for_floats)
        return common if common and instruction(common.dtype) and not counts_truths else None

    def emit(call: _Emitter) -> Any:
        item, values = call.operands()
        return getattr(call.builder, instruction(item))(*values)

    for function in (getattr(operator, name), getattr(operator, f"i{name.rstrip('_')}")):
        _define(function, typer, emit, *_EITHER)


def _define_comparison(function: Callable, sign: str) -> None:
    def emit(call: _Emitter) -> Any:
        item, values = call.operands()
        return call.compare(item, sign, *values)

    _define(function, lambda left, right: _common(left, right) and Vector(types.boolean), emit, *_EITHER)


for _names in (
    *(("add", "fadd", "add", "add"), ("sub", "fsub", "sub", "sub"), ("mul", "fmul", "mul", "mul")),
    *(("truediv", "fdiv", "", ""), ("lshift", "", "shl", "shl"), ("rshift", "", "ashr", "lshr")),
    *(("and_", "", "and_", "and_"), ("or_", "", "or_", "or_"), ("xor", "", "xor", "xor")),
):
    _define_arithmetic(*_names)
for _name, _sign in {"lt": "<", "le": "<=", "gt": ">", "ge": ">=", "eq": "==", "ne": "!="}.items():
    _define_comparison(getattr(operator, _name), _sign)


def batch(first_row: Any) -> Rows:
    """Return an index for the sixteen rows that start at this one."""
    return first_row + np.arange(BATCH_ROWS)


def _column_type(view: Any, rows: Any) -> Vector | None:
    return Vector(view.dtype) if isinstance(view, View) and view.ndim == 1 and isinstance(rows, _Batch) else None


def _batch_address(call: _Emitter) -> Any:
    return item_address(call.context, call.builder, (call.kinds[0], types.int64), call.arguments, BATCH_ROWS)


def _load(call: _Emitter) -> Any:
    vector = call.builder.load(_batch_address(call), align=1, typ=call.context.get_value_type(call.result))
    return without_aliases(vector, call.kinds[0])


def _store(call: _Emitter) -> Any:
    vector = call.argument(2, Vector(call.kinds[0].dtype))
    without_aliases(call.builder.store(vector, _batch_address(call), align=1), call.kinds[0])
    return call.context.get_dummy_value()


_define(batch, lambda first_row: _Batch("Batch"), lambda call: call.argument(0, types.int64))
_define(operator.getitem, _column_type, _load, (View, _Batch))
_define(
    operator.setitem,
    lambda view, rows, value: _column_type(view, rows) and types.none,
    _store,
    (View, _Batch, types.Any),
)


def cast(values: Values, dtype: Any) -> Values:
    """Convert to one of numpy's types of number. Fractions are cut towards zero, and whole numbers wrap around."""
    return np.asarray(values).astype(dtype)[()]


def bits_as(values: Values, dtype: Any) -> Values:
    """Read the same bits as another type of the same width."""
    return np.asarray(values).view(dtype)[()]


def batch_of(number: float) -> Values:
    """Return a vector with this number for every row. In Python the number itself serves, since numpy repeats it."""
    return number


def _converted_type(values: Any, dtype: Any) -> Any:
    return Vector(dtype.instance_type) if isinstance(values, Vector) else dtype.instance_type


def _same_width_type(values: Any, dtype: Any) -> Any:
    return _converted_type(values, dtype) if _item(values).bitwidth == dtype.instance_type.bitwidth else None


def _bits_as(call: _Emitter) -> Any:
    return call.builder.bitcast(call.arguments[0], call.context.get_value_type(call.result))


_define(cast, _converted_type, lambda call: call.argument(0, call.result))
_define(bits_as, _same_width_type, _bits_as)
_define(batch_of, lambda number: Vector(_item(number)), lambda call: call.argument(0, call.result))


def where(condition: Values, chosen: Values, otherwise: Values) -> Values:
    """Choose for each row. The result has the type of the choices that are vectors, or else that of the first."""
    return np.asarray(np.where(condition, chosen, otherwise))[()]


def minimum(first: Values, second: Values) -> Values:
    return where(second < first, second, first)


def maximum(first: Values, second: Values) -> Values:
    return where(second > first, second, first)


def _where_type(condition: Any, chosen: Any, otherwise: Any) -> Any:
    if _item(condition) != types.boolean:
        return None
    return _common(chosen, otherwise) or (Vector(_item(chosen)) if isinstance(condition, Vector) else _item(chosen))


def _where(call: _Emitter) -> Any:
    return call.builder.select(call.arguments[0], call.argument(1, call.result), call.argument(2, call.result))


def _define_extreme(function: Callable, sign: str) -> None:
    def typer(first: Any, second: Any) -> Any:
        if isinstance(first, Vector) or isinstance(second, Vector):
            return _common(first, second)
        return _widest([_item(first), _item(second)])

    def emit(call: _Emitter) -> Any:
        first, second = call.argument(0, call.result), call.argument(1, call.result)
        return call.builder.select(call.compare(_item(call.result), sign, second, first), second, first)

    _define(function, typer, emit)


_define(where, _where_type, _where)
_define_extreme(minimum, "<")
_define_extreme(maximum, ">")


def floor(values: Values) -> Values:
    return np.floor(values)


def sqrt(values: Values) -> Values:
    return np.sqrt(values)


def _define_on_floats(function: Callable) -> None:
    def emit(call: _Emitter) -> Any:
        size = f"v{BATCH_ROWS}" if isinstance(call.result, Vector) else ""
        name = f"llvm.{function.__name__}.{size}f{_item(call.result).bitwidth}"
        return call.call(name, call.arguments[0].type, call.arguments[0])

    _define(function, lambda values: values if isinstance(_item(values), types.Float) else None, emit)


_define_on_floats(floor)
_define_on_floats(sqrt)


def any_of(truths: Values) -> bool:
    return bool(np.any(truths))


def count_of(truths: Values) -> int:
    return int(np.sum(truths))


def rows_where(first_row: int, truths: Values) -> Iterable[int]:
    """Iterate over the rows of a batch for which something is true. Use it only in the head of a `for` loop."""
    return first_row + np.flatnonzero(truths)


def sum_of(vector: Values) -> float:
    """Add up a vector by adding its two halves again and again, so that the order is the same on any processor."""
    values = np.broadcast_to(vector, BATCH_ROWS)
    while len(values) > 1:
        values = np.add(*np.split(values, 2))
    return values[0]


def _as_bits(call: _Emitter, at: int) -> Any:
    is_vector = isinstance(call.kinds[at], Vector)
    return call.builder.zext(call.builder.bitcast(call.arguments[at], _BITS) if is_vector else call.arguments[at], WORD)


def _rows_where(call: _Emitter) -> Any:
    bits = cgutils.alloca_once_value(call.builder, _as_bits(call, 1))
    return pair(call.builder, call.argument(0, types.int64), bits)


@lower_builtin("iternext", _ChosenRows)
@iternext_impl(RefType.UNTRACKED)
def _next_chosen_row(context: Any, builder: Any, signature: Any, arguments: Any, result: Any) -> None:
    first_row, address = (builder.extract_value(arguments[0], at) for at in range(2))
    bits = builder.load(address, typ=WORD)
    result.set_valid(builder.icmp_unsigned("!=", bits, WORD(0)))
    result.yield_(builder.add(first_row, builder.cttz(bits, cgutils.false_bit)))
    builder.store(builder.and_(bits, builder.sub(bits, WORD(1))), address)  # clears the lowest bit


def _sum_of(call: _Emitter) -> Any:
    builder, values = call.builder, call.arguments[0]
    while half := values.type.count // 2:
        picks = [ir.VectorType(_INDEX, half)(list(range(first, first + half))) for first in (0, half)]
        values = builder.fadd(*(builder.shuffle_vector(values, values, pick) for pick in picks))
    return builder.extract_element(values, _INDEX(0))


def _if_truths(truths: Any, result: Any) -> Any:
    return result if _item(truths) == types.boolean else None


_define(
    any_of,
    lambda truths: _if_truths(truths, types.boolean),
    lambda call: call.builder.icmp_unsigned("!=", _as_bits(call, 0), WORD(0)),
)
_define(count_of, lambda truths: _if_truths(truths, types.int64), lambda call: call.builder.ctpop(_as_bits(call, 0)))
_define(rows_where, lambda first_row, truths: _if_truths(truths, _ChosenRows("ChosenRows", types.int64)), _rows_where)
_define(sum_of, lambda vector: vector.dtype if vector == Vector(types.float64) else None, _sum_of)

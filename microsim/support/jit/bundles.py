"""Named tuples of arrays that compiled code receives as one pointer, through numba's extension API.

Numba would pass seven words or more for each array, and would have to assume that any two may overlap. Here an array
in a bundle is a `View`. It takes whole, non-negative indices and `len`, and nothing else. Fields of different names
must not share memory. An array that only repeats one value, from `np.broadcast_to`, has a length of 1.
"""

import operator
from functools import cached_property
from typing import Any, TypeVar, get_type_hints

import numba
import numpy as np
from llvmlite import ir
from numba import types
from numba.core.typing.templates import AttributeTemplate
from numba.extending import (
    NativeValue,
    infer_getattr,
    lower_builtin,
    lower_getattr_generic,
    models,
    register_model,
    type_callable,
    typeof_impl,
    unbox,
)

Kind = TypeVar("Kind")
_WORD, _BYTE = ir.IntType(64), ir.IntType(8)
_SCALARS = {int: types.int64, float: types.float64, bool: types.boolean}


class View(types.Type):
    def __init__(self, field: str, dtype: Any, ndim: int) -> None:
        self.field, self.dtype, self.ndim = field, dtype, ndim
        super().__init__(f"{field}[{ndim}]")

    @property
    def key(self) -> tuple:
        return self.field, self.dtype, self.ndim


class _Bundle(types.Type):
    """It points to words: a number's bits, or an array's address and then its shape."""

    def __init__(self, name: str, fields: dict[str, Any]) -> None:
        self.fields = fields
        widths = [1 + getattr(kind, "ndim", 0) for kind in fields.values()]
        self.places = {field: sum(widths[:at]) for at, field in enumerate(fields)}
        super().__init__(name)


def numba_type(hint: Any) -> Any:
    """Of `int`, `float`, `bool`, a bundle, or an array written as `Annotated[Any, dtype, dimensions]`."""
    if hasattr(hint, "__metadata__"):
        dtype, ndim = hint.__metadata__
        return types.Array(numba.from_dtype(np.dtype(dtype)), ndim, "C")
    return _SCALARS.get(hint) or hint.compiled_type


def bundle(fields_class: type[Kind]) -> type[Kind]:
    """For a NamedTuple whose annotations suit `numba_type`. Compiled code reads it, and never makes one."""
    hints = get_type_hints(fields_class, include_extras=True)
    kinds = {field: numba_type(hint) for field, hint in hints.items()}
    views = {field: View(field, kind.dtype, kind.ndim) for field, kind in kinds.items() if hasattr(kind, "ndim")}

    class Bundled(fields_class):  # type: ignore[valid-type, misc]
        compiled_type = _Bundle(fields_class.__name__, kinds | views)

        @cached_property
        def address(self) -> int:
            words = [
                word for field, value in zip(hints, self, strict=True) for word in _words(field, hints[field], value)
            ]
            self._words = np.array(words, np.int64)
            return self._words.ctypes.data

        def __getstate__(self) -> None:
            """A copy's arrays lie elsewhere."""

    for name in ("__name__", "__qualname__", "__module__", "__doc__", "__annotations__"):
        setattr(Bundled, name, getattr(fields_class, name))
    typeof_impl.register(Bundled)(lambda value, context: value.compiled_type)
    return Bundled


def _words(field: str, hint: Any, value: Any) -> tuple[int, ...]:
    if hint in _SCALARS:
        return (int(np.float64(value).view(np.int64) if hint is float else value),)
    if value.strides == (0,):
        value = value[:1]
    if (value.dtype, value.ndim) != hint.__metadata__ or not value.flags.c_contiguous:
        raise TypeError(f"{field} must be a C-contiguous array of {hint.__metadata__}.")
    return value.ctypes.data, *value.shape


@register_model(_Bundle)
class _BundleModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, _WORD.as_pointer())


@register_model(View)
class _ViewModel(models.StructModel):
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, [("data", types.CPointer(types.uint8)), ("shape", types.CPointer(types.int64))])


@unbox(_Bundle)
def _unbox(kind: Any, value: Any, context: Any) -> Any:
    api, builder = context.pyapi, context.builder
    address, pointer = api.object_getattr_string(value, "address"), builder.alloca(_BYTE.as_pointer())
    with builder.if_then(builder.icmp_unsigned("!=", address, address.type(None))):
        builder.store(api.long_as_voidptr(address), pointer)
        api.decref(address)
    return NativeValue(builder.bitcast(builder.load(pointer), _WORD.as_pointer()), is_error=api.c_api_error())


@infer_getattr
class _FieldTypes(AttributeTemplate):
    key = _Bundle

    def generic_resolve(self, kind: _Bundle, field: str) -> Any:
        return kind.fields.get(field)


def _word(builder: Any, words: Any, at: int, kind: Any = _WORD) -> Any:
    """Marked as unchanging, so that loops read it once."""
    value = builder.load(builder.bitcast(builder.gep(words, [_WORD(at)], inbounds=True), kind.as_pointer()))
    value.set_metadata("invariant.load", builder.module.add_metadata([]))
    return value


def _view(builder: Any, data: Any, shape: Any) -> Any:
    empty = ir.LiteralStructType([data.type, shape.type])(None)
    return builder.insert_value(builder.insert_value(empty, data, 0), shape, 1)


@lower_getattr_generic(_Bundle)
def _field(context: Any, builder: Any, kind: _Bundle, words: Any, field: str) -> Any:
    own, at = kind.fields[field], kind.places[field]
    if isinstance(own, View):
        shape = builder.gep(words, [_WORD(at + 1)], inbounds=True)
        return _view(builder, _word(builder, words, at, _BYTE.as_pointer()), shape)
    if own == types.boolean:
        return builder.trunc(_word(builder, words, at), ir.IntType(1))
    return _word(builder, words, at, context.get_value_type(own))


def _indexed(view: Any, index: Any) -> Any:
    """The type of `view[index]`, or None."""
    indices = list(index) if isinstance(index, types.BaseTuple) else [index]
    if not isinstance(view, View) or len(indices) > view.ndim:
        return None
    if not all(isinstance(each, types.Integer) for each in indices):
        return None
    return view.dtype if len(indices) == view.ndim else View(view.field, view.dtype, view.ndim - len(indices))


@type_callable(operator.getitem)
def _getitem_type(context: Any) -> Any:
    return _indexed


@type_callable(operator.setitem)
def _setitem_type(context: Any) -> Any:
    return lambda view, index, value: types.none if isinstance(_indexed(view, index), types.Number) else None


@type_callable(len)
def _len_type(context: Any) -> Any:
    return lambda view: types.int64 if isinstance(view, View) else None


def place_in(context: Any, builder: Any, kinds: Any, values: Any) -> Any:
    """A pointer to the first item of `view[index]`. The view and the index lead `kinds` and `values`."""
    view, several = kinds[0], isinstance(kinds[1], types.BaseTuple)
    data, shape = (builder.extract_value(values[0], at) for at in range(2))
    indices = [
        context.cast(builder, builder.extract_value(values[1], at) if several else values[1], kind, types.int64)
        for at, kind in enumerate(kinds[1] if several else [kinds[1]])
    ]
    offset = indices[0]
    for axis in range(1, view.ndim):
        offset = builder.mul(offset, _word(builder, shape, axis))
        offset = builder.add(offset, indices[axis]) if axis < len(indices) else offset
    items = builder.bitcast(data, context.get_data_type(view.dtype).as_pointer())
    return builder.gep(items, [offset], inbounds=True)


def set_apart(access: Any, view: View) -> Any:
    """Tell LLVM that only a field of the same name can be in this memory."""
    module = access.module
    kind = module.add_metadata([view.field, module.add_metadata(["bundles"]), _WORD(0)])
    access.set_metadata("tbaa", module.add_metadata([kind, kind, _WORD(0)]))
    return access


@lower_builtin(operator.getitem, View, types.Any)
def _getitem(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    view, result = signature.args[0], signature.return_type
    place = place_in(context, builder, signature.args, arguments)
    if isinstance(result, View):
        shape = builder.gep(builder.extract_value(arguments[0], 1), [_WORD(view.ndim - result.ndim)], inbounds=True)
        return _view(builder, builder.bitcast(place, _BYTE.as_pointer()), shape)
    if isinstance(result, types.Record):
        return place
    return set_apart(builder.load(place), view)


@lower_builtin(operator.setitem, View, types.Any, types.Any)
def _setitem(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    view = signature.args[0]
    value = context.cast(builder, arguments[2], signature.args[2], view.dtype)
    set_apart(builder.store(value, place_in(context, builder, signature.args, arguments)), view)
    return context.get_dummy_value()


@lower_builtin(len, View)
def _len(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    return _word(builder, builder.extract_value(arguments[0], 1), 0)

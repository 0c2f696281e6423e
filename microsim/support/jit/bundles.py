"""Bundles: named tuples of arrays and numbers that compiled code receives as a single pointer.

Numba would otherwise pass seven words or more for each array, and assume that any two arrays may overlap. Compiled
code sees each array of a bundle as a `View`, which supports whole, non-negative indices and `len`, and nothing else.
Two fields may share memory only if they have the same name. Indices are checked when NUMBA_BOUNDSCHECK is set.
"""

import operator
from collections.abc import Callable
from functools import cache, cached_property
from typing import Any, TypeVar, get_type_hints

import numba
import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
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
WORD, POINTER = ir.IntType(64), ir.PointerType()
_BUNDLE = ir.LiteralStructType([POINTER])  # in a struct, since numba cannot yet keep an opaque pointer in a variable
_VIEW = ir.LiteralStructType([POINTER, POINTER])  # to the items, and to the shape
_SCALARS = {int: types.int64, float: types.float64, bool: types.boolean}


class View(types.Type):
    def __init__(self, field: str, dtype: Any, ndim: int) -> None:
        self.field, self.dtype, self.ndim = field, dtype, ndim
        super().__init__(f"{field}[{ndim}]")

    @property
    def key(self) -> tuple:
        return self.field, self.dtype, self.ndim


class _Bundle(types.Type):
    """A pointer to a list of words: the bits of each number, and the address and shape of each array."""

    def __init__(self, name: str, fields: dict[str, Any]) -> None:
        self.fields = fields
        widths = [1 + getattr(kind, "ndim", 0) for kind in fields.values()]
        self.places = {field: sum(widths[:at]) for at, field in enumerate(fields)}
        # Python keeps the pointer under a name of the bundle's own, so passing the wrong bundle raises an error.
        self.attribute = f"address_of_{name}"
        super().__init__(name)


def _hints_of(annotated: Any) -> dict[str, Any]:
    return {name: hint for name, hint in get_type_hints(annotated, include_extras=True).items() if name != "return"}


hints_of: Callable[[Any], dict[str, Any]] = cache(_hints_of)


def array_form(hint: Any) -> tuple[Any, int] | None:
    """Return the dtype and dimensions of an array annotated as `Annotated[Any, dtype, dimensions]`, or else None."""
    return getattr(hint, "__metadata__", None)


def numba_type(hint: Any) -> Any:
    """Return numba's type for an annotation, which must be `int`, `float`, `bool`, a bundle, an array or a record."""
    if form := array_form(hint):
        item = numba.from_dtype(np.dtype(form[0]))
        return types.Array(item, form[1], "C") if form[1] else item
    return _SCALARS.get(hint) or hint.compiled_type


def record_type(**fields: type) -> np.dtype:
    """Return a dtype with these `int` and `float` fields. Python and compiled code both read them as attributes."""
    return np.dtype((np.record, [(name, {int: np.int64, float: np.float64}[kind]) for name, kind in fields.items()]))


def check_array(name: str, array: Any, form: tuple[Any, int]) -> None:
    if (array.dtype, array.ndim) != form or not array.flags.c_contiguous:
        raise TypeError(f"{name} must be a C-contiguous array of {form}.")


def bundle(fields_class: type[Kind]) -> type[Kind]:
    """Turn a NamedTuple into a bundle. Compiled code can read its fields and write to its arrays, but not make one."""
    hints = hints_of(fields_class)
    kinds = {field: numba_type(hint) for field, hint in hints.items()}
    views = {field: View(field, kind.dtype, kind.ndim) for field, kind in kinds.items() if hasattr(kind, "ndim")}
    compiled_type = _Bundle(fields_class.__name__, kinds | views)

    def address(self: Any) -> int:
        words = [word for field, value in zip(hints, self, strict=True) for word in _words(field, hints[field], value)]
        return vars(self).setdefault("words", np.array(words, np.int64)).ctypes.data  # two threads may both get here

    members = {name: getattr(fields_class, name) for name in ("__module__", "__doc__", "__annotations__")}
    members |= {"compiled_type": compiled_type, "address": cached_property(address)}
    members[compiled_type.attribute] = property(operator.attrgetter("address"))
    members["__getstate__"] = lambda self: None  # Don't pickle the addresses: a copy's arrays have other ones.
    bundled: Any = type(fields_class.__name__, (fields_class,), members)
    typeof_impl.register(bundled)(lambda value, context: compiled_type)
    return bundled


def _words(field: str, hint: Any, value: Any) -> tuple[int, ...]:
    if form := array_form(hint):
        check_array(field, value, form)
        return value.ctypes.data, *value.shape
    if hint in _SCALARS:
        return (int(np.float64(value).view(np.int64) if hint is float else value),)
    return (getattr(value, hint.compiled_type.attribute),)


def hold_as(kind: type, machine_type: Any) -> None:
    """Tell numba to hold values of one of our types as this LLVM type."""

    @register_model(kind)
    class Model(models.PrimitiveModel):
        def __init__(self, manager: Any, own: Any) -> None:
            super().__init__(manager, own, machine_type)


hold_as(_Bundle, _BUNDLE)
hold_as(View, _VIEW)


@unbox(_Bundle)
def _unbox(kind: _Bundle, value: Any, context: Any) -> Any:
    api, builder = context.pyapi, context.builder
    address, number = api.object_getattr_string(value, kind.attribute), cgutils.alloca_once_value(builder, WORD(0))
    with builder.if_then(cgutils.is_not_null(builder, address)):
        builder.store(api.long_as_longlong(address), number)
        api.decref(address)
    words = builder.inttoptr(builder.load(number, typ=WORD), POINTER)
    return NativeValue(builder.insert_value(_BUNDLE(None), words, 0), is_error=api.c_api_error())


@infer_getattr
class _FieldTypes(AttributeTemplate):
    key = _Bundle

    def generic_resolve(self, kind: _Bundle, field: str) -> Any:
        return kind.fields.get(field)


def _words_on(builder: Any, words: Any, count: int) -> Any:
    return builder.gep(words, [WORD(count)], inbounds=True, source_etype=WORD)


def _read_word(builder: Any, words: Any, at: int, machine_type: Any = WORD) -> Any:
    value = builder.load(_words_on(builder, words, at), typ=machine_type)
    value.set_metadata("invariant.load", builder.module.add_metadata([]))  # so that a loop reads it only once
    return value


def pair(builder: Any, first: Any, second: Any) -> Any:
    empty = ir.LiteralStructType([first.type, second.type])(None)
    return builder.insert_value(builder.insert_value(empty, first, 0), second, 1)


@lower_getattr_generic(_Bundle)
def _field(context: Any, builder: Any, kind: _Bundle, value: Any, field: str) -> Any:
    words, own, at = builder.extract_value(value, 0), kind.fields[field], kind.places[field]
    if isinstance(own, View):
        return pair(builder, _read_word(builder, words, at, POINTER), _words_on(builder, words, at + 1))
    if own == types.boolean:
        return builder.trunc(_read_word(builder, words, at), ir.IntType(1))
    return _read_word(builder, words, at, context.get_value_type(own))


def _indexed_type(view: Any, index: Any) -> Any:
    """Return the type of `view[index]`, or None if that is not an expression that a view supports."""
    indices = list(index) if isinstance(index, types.BaseTuple) else [index]
    if not isinstance(view, View) or len(indices) > view.ndim:
        return None
    if not all(isinstance(each, types.Integer) for each in indices):
        return None
    return view.dtype if len(indices) == view.ndim else View(view.field, view.dtype, view.ndim - len(indices))


def _assignment_type(view: Any, index: Any, value: Any) -> Any:
    return types.none if isinstance(_indexed_type(view, index), types.Number) else None


type_callable(operator.getitem)(lambda context: _indexed_type)
type_callable(operator.setitem)(lambda context: _assignment_type)
type_callable(len)(lambda context: lambda view: types.int64 if isinstance(view, View) else None)


def item_address(context: Any, builder: Any, kinds: Any, values: Any, items: int = 1) -> Any:
    """Return the address of `view[index]`, from which so many items will be used.

    The view and the index are the first two of `values`, and `kinds` are their types.
    """
    view, is_tuple = kinds[0], isinstance(kinds[1], types.BaseTuple)
    data, shape = (builder.extract_value(values[0], at) for at in range(2))
    indices = [
        context.cast(builder, builder.extract_value(values[1], at) if is_tuple else values[1], kind, types.int64)
        for at, kind in enumerate(kinds[1] if is_tuple else [kinds[1]])
    ]
    offset = WORD(0)
    for axis in range(view.ndim):
        length = _read_word(builder, shape, axis)
        offset = builder.mul(offset, length)
        if axis < len(indices):
            offset = builder.add(offset, indices[axis])
            if numba.config.BOUNDSCHECK:
                cgutils.do_boundscheck(context, builder, indices[axis], builder.sub(length, WORD(items - 1)))
    return builder.gep(data, [offset], inbounds=True, source_etype=context.get_data_type(view.dtype))


def without_aliases(access: Any, view: View) -> Any:
    """Tell LLVM that this load or store can overlap only with those of a field of the same name."""
    module = access.module
    kind = module.add_metadata([view.field, module.add_metadata(["bundles"]), WORD(0)])
    access.set_metadata("tbaa", module.add_metadata([kind, kind, WORD(0)]))
    return access


@lower_builtin(operator.getitem, View, types.Any)
def _getitem(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    view, result = signature.args[0], signature.return_type
    address = item_address(context, builder, signature.args, arguments)
    if isinstance(result, View):
        shape = builder.extract_value(arguments[0], 1)
        return pair(builder, address, _words_on(builder, shape, view.ndim - result.ndim))
    if isinstance(result, types.Record):  # numba holds a record as its address, in a pointer of numba's own type
        return builder.inttoptr(builder.ptrtoint(address, WORD), context.get_value_type(result))
    return without_aliases(builder.load(address, typ=context.get_data_type(result)), view)


@lower_builtin(operator.setitem, View, types.Any, types.Any)
def _setitem(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    view = signature.args[0]
    value = context.cast(builder, arguments[2], signature.args[2], view.dtype)
    without_aliases(builder.store(value, item_address(context, builder, signature.args, arguments)), view)
    return context.get_dummy_value()


@lower_builtin(len, View)
def _len(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    return _read_word(builder, builder.extract_value(arguments[0], 1), 0)

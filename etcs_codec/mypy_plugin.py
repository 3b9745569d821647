"""Makes mypy check kinds and versions that are written as literals.

No annotation can refuse "ballise" and still accept a variable of type `str`. Where one of our
parameters takes both literals and `str`, this plugin takes `str` away for a literal argument.
"""

from collections.abc import Callable

from mypy.nodes import StrExpr
from mypy.plugin import FunctionSigContext, Plugin
from mypy.types import (
    FunctionLike,
    Instance,
    LiteralType,
    Type,
    UnionType,
    flatten_nested_unions,
    get_proper_type,
)


class _Literals(Plugin):
    def get_function_signature_hook(
        self, fullname: str
    ) -> Callable[[FunctionSigContext], FunctionLike] | None:
        return _narrowed if fullname.startswith("etcs_codec.") else None


def _narrowed(call: FunctionSigContext) -> FunctionLike:
    signature = call.default_signature
    types = [
        _only_literals(declared) if given and isinstance(given[0], StrExpr) else declared
        for declared, given in zip(signature.arg_types, call.args, strict=True)
    ]
    return signature.copy_modified(arg_types=types)


def _only_literals(declared: Type) -> Type:
    members = [get_proper_type(each) for each in flatten_nested_unions([declared])]
    if not any(isinstance(each, LiteralType) for each in members):
        return declared
    return UnionType.make_union([each for each in members if not _is_str(each)])


def _is_str(member: object) -> bool:
    return isinstance(member, Instance) and member.type.fullname == "builtins.str"


def plugin(version: str) -> type[Plugin]:
    return _Literals

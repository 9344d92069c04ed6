"""Operations on 64-bit words that numba lacks."""

from typing import Any

from numba import types
from numba.extending import intrinsic


@intrinsic
def ones(_typing: Any, word: Any) -> Any:
    """The number of set bits."""
    return types.int64(types.int64), lambda context, builder, signature, values: builder.ctpop(values[0])


@intrinsic
def lowest(_typing: Any, word: Any) -> Any:
    """The place of the lowest set bit of a word that is not zero."""

    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.cttz(values[0], context.get_constant(types.boolean, True))

    return types.int64(types.int64), build

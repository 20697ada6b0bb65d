"""The inner step of pricing, on sixteen numbers at once.

Numba's own loops spend most of their time on the ends of rows as short as ours.
"""

from typing import Any

from llvmlite import ir  # type: ignore[import-untyped]
from numba import types
from numba.extending import intrinsic

LANES = 16


def _lower_lanes(
    typing_context: Any, values: Any, target: Any, source: Any, count: Any, cost: Any, bars: Any, bar: Any
) -> Any:
    """values[target + i] = min(values[target + i], values[source + i] + cost + bars[bar + i]), for i < count.

    It handles LANES entries whatever the count, so both arrays need that much room beyond their ends.
    """

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        table, target_at, source_at, wanted, added, bar_table, bar_at = arguments
        word = ir.IntType(32)
        numbers, words = ir.VectorType(ir.FloatType(), LANES), ir.VectorType(word, LANES)

        def spread(value: Any, kind: Any) -> Any:
            first = builder.insert_element(ir.Constant(kind, ir.Undefined), value, word(0))
            return builder.shuffle_vector(first, first, ir.Constant(words, [0] * LANES))

        def address(array: Any, at: Any) -> Any:
            data = context.make_array(signature.args[0])(context, builder, array).data
            return builder.bitcast(builder.gep(data, [at]), numbers.as_pointer())

        here, there = address(table, target_at), address(table, source_at)
        old = builder.load(here, align=4, typ=numbers)
        new = builder.fadd(builder.load(there, align=4, typ=numbers), spread(added, numbers))
        new = builder.fadd(new, builder.load(address(bar_table, bar_at), align=4, typ=numbers))
        counted = builder.icmp_signed(
            "<", ir.Constant(words, list(range(LANES))), spread(builder.trunc(wanted, word), words)
        )
        lower = builder.and_(counted, builder.fcmp_ordered("<", new, old))
        builder.store(builder.select(lower, new, old), here, align=4)
        return context.get_dummy_value()

    return types.none(
        values, types.int64, types.int64, types.int64, types.float32, bars, types.int64
    ), generate


# Numba supplies the typing context, so callers pass the other seven arguments.
lower_lanes: Any = intrinsic(_lower_lanes)

"""Each short cut from a draw to its row of masks finds the row that all 64 bits do."""

import numba
import numpy as np
import pytest
from llvmlite import ir

from dendrowave.automaton.codegen import avx512
from dendrowave.automaton.stepping.rows import find_rows
from dendrowave.automaton.tables.chances import Tables
from dendrowave.automaton.tables.draws import stream_key, uniforms
from dendrowave.automaton.tables.masks import lane_bits, mask_table


def permute_plainly(builder, name, table, indices, second_table=None):
    """What vpermw and vpermi2w do, for a CPU without them."""
    number = ir.IntType(32)
    if second_table is not None:
        table = builder.shuffle_vector(table, second_table, ir.VectorType(number, 64)([*range(64)]))
    result = indices.type(None)
    for lane in map(number, range(32)):
        index = builder.and_(
            builder.extract_element(indices, lane), ir.IntType(16)(table.type.count - 1)
        )
        result = builder.insert_element(result, builder.extract_element(table, index), lane)
    return result


@pytest.fixture(scope="module")
def rows_of():
    """Find rows with AVX-512, or where the CPU lacks it with its two permutations spelled out."""
    find = numba.njit(find_rows.py_func)

    def rows_of(stream, step, site, own, edge, start=0):
        rows = np.zeros((3, site.size), dtype=np.uint16)
        find(stream, step, site, start, site.size, Tables(own, edge), rows)
        return rows[:2, : site.size - start]

    with pytest.MonkeyPatch.context() as patch:
        if not numba.njit(lambda: avx512.has_avx512())():
            patch.setattr(avx512, "_is_available", lambda _: True)
            patch.setattr(avx512, "_permute", permute_plainly)
        table = mask_table(np.ones((1, 1, 1)), words=1)
        rows_of(stream_key(0, 0), 0, np.zeros(1, np.uint32), table, table)
    return rows_of


def test_masks_resolve_all_64_bits():
    probabilities = np.array([0, 2.0**-64, 1e-18, 1e-9, 0.5, 1 - 2.0**-53, 1])
    table = mask_table(probabilities[None, None], words=1)
    edges = [int(p * 2**64) + shift for p in probabilities.tolist() for shift in (-1, 0, 1)]
    for draw in (edge for edge in edges if 0 <= edge < 2**64):
        row = np.searchsorted(table.cuts[0], np.uint64(draw))
        expected = [draw < p * 2**64 for p in probabilities.tolist()]
        assert lane_bits(table.masks[0, row, 0], probabilities.size).tolist() == expected


@pytest.mark.parametrize(
    ("cuts", "levels", "has_stairs"),
    [
        *[(cuts, (1, 1), cuts < 300) for cuts in (1, 20, 62, 300)],
        *[(40, levels, 17 not in levels) for levels in ((3, 1), (1, 2), (16, 5), (17, 2))],
    ],
)
def test_short_cuts_find_the_row_that_all_64_bits_do(rows_of, cuts, levels, has_stairs):
    generator, stream = np.random.default_rng(cuts), stream_key(cuts, 0)
    site = generator.integers(2**29, size=50_003, dtype=np.uint32)
    level_of = [generator.integers(count, size=site.size, dtype=np.uint32) for count in levels]
    chances = [generator.random((count, 1, cuts)) for count in levels]
    chances[0][..., ::2] **= 12
    chances[0][1:2] = 0
    tables = [mask_table(one, 8, level) for one, level in zip(chances, level_of, strict=True)]
    assert all(table.search_table.size for table in tables) == has_stairs
    draws = np.array([uniforms(stream, 7, each) for each in site.tolist()], dtype=np.uint64).T
    rows = rows_of(stream, 7, site, *tables, start=5)
    for table, level, found, drawn in zip(tables, level_of, rows, draws, strict=True):
        expected = (table.cuts[level] < drawn[:, None]).sum(axis=1)
        np.testing.assert_array_equal(found, 8 * expected[5:])


def test_a_lost_carry_does_not_change_a_row(rows_of):
    """The AVX-512 short cut leaves out a carry, which 1 draw in 65,536 needs for its top bits."""
    table = mask_table(np.arange(1, 60)[None, None] / 60, words=1)
    without_stairs = table._replace(search_table=table.search_table[:0])
    site = np.arange(1_000_000, dtype=np.uint32)
    for step in range(100):
        rows = [rows_of(stream_key(0, 0), step, site, one, one) for one in (table, without_stairs)]
        assert np.array_equal(*rows)

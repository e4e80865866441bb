from hypothesis import given, settings
from hypothesis import strategies as st

from colgen.reporting.histograms import MAX_BINS, histogram


@settings(derandomize=True, deadline=None)
@given(st.lists(st.integers(-(10**7), 10**7) | st.integers(0, 30), min_size=1))
def test_a_few_bins_count_every_value_once(values):
    bins = histogram(values)
    assert len(bins) <= MAX_BINS
    assert sum(one.size for one in bins) == len(values)
    assert all(one.size == sum(one.first <= value <= one.last for value in values) for one in bins)

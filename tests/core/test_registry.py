import subprocess
import sys

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from withstand_analyses.core.packing import pack, unpack
from withstand_analyses.core.validation import load_inputs
from withstand_analyses.registry import ANALYSIS_IDS, find_analysis


@pytest.mark.parametrize("process", ANALYSIS_IDS)
def test_validated_inputs_validate_again_to_the_same(process):
    analysis = find_analysis(process)
    inputs = load_inputs(analysis, analysis.example)
    assert analysis.id == process and load_inputs(analysis, inputs) == inputs


def test_the_web_services_load_no_kernel_and_no_plotting():
    code = (
        "import sys, withstand_results.app, withstand_api.openapi as o; o.openapi_document(); "
        "print(sorted({'numba', 'matplotlib'} & set(sys.modules)))"
    )
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout == "[]\n"


@given(arrays(st.sampled_from(["f4", "f8", "u2", "?"]), st.tuples(st.integers(0, 3), st.integers(0, 3))), st.text())
def test_what_is_packed_comes_back(array, text):
    back = unpack(pack({"inner": [array, text], "again": array.T}))
    assert back["inner"][1] == text and back["again"].dtype == array.dtype
    np.testing.assert_array_equal(back["inner"][0], back["again"].T)
    np.testing.assert_array_equal(back["inner"][0], array)


def test_an_array_of_objects_is_never_pickled():
    with pytest.raises(ValueError, match="pickle"):
        pack(np.array([{}]))

import matplotlib.pyplot as plt
import pytest
from hypothesis import settings

plt.switch_backend("Agg")

# No deadline: the first example pays for compilation.
settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=30, database=None)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def fresh_figures():
    plt.close("all")
    yield
    plt.close("all")  # the package's doctests are outside this fixture's reach

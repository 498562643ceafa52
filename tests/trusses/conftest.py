import pytest
from frame_exports import analysed, warren


@pytest.fixture(scope="session")
def in_space(tmp_path_factory):
    """A truss with rigid joints, of tubes that are deeper than wide. All six components act in its members."""
    loads = [("snow", f"T{n}", 0, 0, -20 * n) for n in (1, 2, 3)] + [
        ("wind", "T1", 2, 0.6, 12),
        ("wind", "T3", 0, 0.2, 9),
    ]
    return analysed(tmp_path_factory.mktemp("frame"), warren(), loads, {"B0": "fixed", "B3": "fixed"})


@pytest.fixture(scope="session")
def pinned(tmp_path_factory):
    loads = [("ULS", f"T{n}", 0, 0, -50) for n in (1, 2, 3)]
    return analysed(tmp_path_factory.mktemp("frame"), warren(), loads, {"B0": "pinned", "B3": ["z"]}, "pinned")

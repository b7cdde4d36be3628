import math

# Two patches exchange colonists at A₁A₂ exp(−d/m), which is then the capacity.
TWO_PATCH_CAPACITY = 2 * math.exp(-3 / 2)


def two_patches():
    return {
        "format": 1,
        "model": "patch_network",
        "patches": [{"id": "A", "x": 0, "y": 0, "area": 1}, {"id": "B", "x": 3, "y": 0, "area": 2}],
        "parameters": {"dispersal_distance": 2, "colonisation": 1, "extinction": 0.1},
    }

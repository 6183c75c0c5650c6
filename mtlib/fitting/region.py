"""The range of a statistic over a likelihood region: a profile-likelihood interval."""

from collections.abc import Callable

import numpy as np

from mtlib._checks import Array

_RAYS = 48
_ZOOMS, _RAYS_IN_A_ZOOM = 3, 9
# In standard errors. A region that is still open here is taken to end here.
_FARTHEST = 2.0**12


def extremes_on_contour(
    deviance: Callable[[Array], Array],
    statistic: Callable[[Array], Array],
    radius: float,
) -> tuple[float, float]:
    """The least and greatest `statistic` where `deviance` reaches `radius`².

    Both take points of shape (2, n), in standard errors from the maximum of the likelihood.
    """
    from scipy.optimize.elementwise import find_root

    def overshoot(distance: Array, angle: Array) -> Array:
        points = distance * np.array([np.cos(angle), np.sin(angle)])
        return np.sqrt(np.clip(deviance(points), 0, 100 * radius**2)) - radius

    def on_contour(angle: Array) -> Array:
        near, far = np.zeros(angle.size), np.full(angle.size, 1.2 * radius)
        inside = np.arange(angle.size)
        while (inside := inside[overshoot(far[inside], angle[inside]) < 0]).size:
            near[inside], far[inside] = far[inside], 2 * far[inside]
            if far[inside[0]] > _FARTHEST:
                break
        found = find_root(overshoot, (near, far), args=(angle,), tolerances={"xrtol": 1e-9})
        # The inner end of the bracket, since the outer one may have left the parameter space.
        distance = np.where(np.abs(found.f_x) < 1e-6, found.x, found.bracket[0])
        return statistic(np.where(found.success, distance, near) * [np.cos(angle), np.sin(angle)])

    step = 2 * np.pi / _RAYS
    angles = np.tile(step * np.arange(_RAYS), (2, 1))
    values = np.tile(on_contour(angles[0]), (2, 1))
    for _ in range(_ZOOMS):
        best = np.array([[angles[0, values[0].argmin()]], [angles[1, values[1].argmax()]]])
        angles = best + step * np.linspace(-1, 1, _RAYS_IN_A_ZOOM)
        values = on_contour(angles.ravel()).reshape(angles.shape)
        step /= _RAYS_IN_A_ZOOM // 2
    return float(values[0].min()), float(values[1].max())

"""A seeded fleet, simulated vehicle by vehicle. It shares no code with the product that it judges."""

import math
from dataclasses import dataclass

import numpy as np

DAYS_A_MONTH = 365.25 / 12
_EXCEL_EPOCH = np.datetime64("1899-12-30")


@dataclass(frozen=True)
class Fleet:
    """The defaults are the truth behind the simulated example. Production begins in January 2015."""

    a_month: int = 2000
    months: int = 50
    mileage_dist: str = "lognormal"
    mileage_median: float = 15_000
    mileage_sigma: float = 0.6
    life_dist: str = "weibull"
    shape: float = 1.5
    scale: float = 600_000
    warranty: float = 24
    warranty_km: float = math.inf
    as_of_month: int = 80  # the claims are exported at the end of this month
    last_order: int = 60
    service_end: int = 180
    repeats: bool = False
    vehicle_life: float = math.inf
    vehicle_life_shape: float | None = None

    def production(self) -> list[list[object]]:
        return [["month", "quantity"], *([day, self.a_month] for day in _month_starts(self.months).tolist())]

    def arguments(self, claims: object) -> list[object]:
        return [claims, self.production(), self.warranty, self.last_order, self.service_end]

    def options(self, true_parameters: bool = False) -> str:
        """What a planner would know about this fleet, as EOL_DEMAND's options."""
        known = {
            "as_of": int(_month_starts(self.as_of_month + 1)[-1]) - 1,
            "life_dist": self.life_dist,
            "warranty_km": self.warranty_km,
            "repeats": self.repeats,
            "vehicle_life": self.vehicle_life,
            "vehicle_life_shape": self.vehicle_life_shape,
        }
        if true_parameters:
            names = ("mileage_dist", "mileage_median", "mileage_sigma", "shape", "scale")
            known |= {name: getattr(self, name) for name in names}
        return "; ".join(f"{name}={value}" for name, value in known.items() if value not in (None, math.inf))

    def simulate(self, seed: int) -> tuple[list[list[object]], int]:
        """The first claims, dated to the day, and the demand that this very fleet goes on to have."""
        random = np.random.default_rng(seed)
        count = self.a_month * self.months
        starts = _month_starts(max(self.months, self.service_end, self.as_of_month) + 1)
        built = np.repeat(np.arange(self.months), self.a_month)
        started = starts[built] + random.random(count) * np.diff(starts)[built]
        km_a_day = self._km_a_year(random, count) / 365.25
        km = self._lives(random, count)
        failed = started + km / km_a_day
        claimed = (failed - started <= self.warranty * DAYS_A_MONTH) & (km <= self.warranty_km)
        claimed &= failed < starts[self.as_of_month]
        claims = np.stack([np.floor(started), np.floor(failed), np.ceil(km)], axis=1)[claimed].tolist()

        lasts = np.full(count, float(self.vehicle_life))
        if self.vehicle_life_shape:
            lasts *= random.weibull(self.vehicle_life_shape, count) / math.gamma(
                1 + 1 / self.vehicle_life_shape
            )
        ends = np.minimum(started + lasts * DAYS_A_MONTH, starts[self.service_end])
        demand = 0
        while (due := failed < ends).any():
            demand += int((failed[due] >= starts[self.last_order]).sum())
            if not self.repeats:
                break
            ends, km_a_day = ends[due], km_a_day[due]
            failed = failed[due] + self._lives(random, len(ends)) / km_a_day
        return [["in service", "failure date", "mileage"], *claims], demand

    def _km_a_year(self, random: np.random.Generator, count: int) -> np.ndarray:
        if self.mileage_dist == "lognormal":
            return random.lognormal(math.log(self.mileage_median), self.mileage_sigma, count)
        shape = math.pi / math.sqrt(6) / self.mileage_sigma
        return self.mileage_median / math.log(2) ** (1 / shape) * random.weibull(shape, count)

    def _lives(self, random: np.random.Generator, count: int) -> np.ndarray:
        if self.life_dist == "lognormal":
            return random.lognormal(math.log(self.scale), 1 / self.shape, count)
        return self.scale * random.weibull(self.shape, count)


def _month_starts(count: int) -> np.ndarray:
    """As Excel's day numbers."""
    months = np.datetime64("2015-01") + np.arange(count)
    return (months.astype("datetime64[D]") - _EXCEL_EPOCH).astype(float)

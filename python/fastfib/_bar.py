"""The bar behind `progress=True`."""

from tqdm.auto import tqdm


class Bar:
    """A progress callback that draws a tqdm bar, in a terminal or a notebook."""

    def __init__(self) -> None:
        self._bar = tqdm(
            total=1.0,
            desc="fastfib",
            bar_format="{desc}: {percentage:3.0f}%|{bar}| {elapsed}<{remaining}",
        )

    def __call__(self, fraction: float) -> None:
        self._bar.update(fraction - self._bar.n)

    def close(self) -> None:
        self._bar.close()

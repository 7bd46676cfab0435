"""Draws recall and false rate against SNR as SVG: a column for each channel."""
import math
from collections.abc import Callable

Point = tuple[float, float, float]  # SNR in dB, recall and false rate in percent

COLOURS = {"dciscope": "#0b6bcb", "FALCON": "#c2571a"}
WIDTH, HEIGHT, LEFT, TOP = 340, 170, 70, 40
LOWEST_DB, HIGHEST_DB = -4, 20
LEAST_FALSE = 0.001  # the logarithmic axis shows none as this


def text(x: float, y: float, words: str, anchor: str = "middle", colour: str = "#333") -> str:
    return f'<text x="{x:.0f}" y="{y:.0f}" text-anchor="{anchor}" fill="{colour}">{words}</text>'


def panel(title: str, curves: dict[str, list[tuple[float, float]]],
          height_of: Callable[[float], float], ticks: dict[float, str]) -> list[str]:
    """`height_of` maps a value to 0 at the bottom and 1 at the top."""
    def x_of(snr: float) -> float:
        return WIDTH * (snr - LOWEST_DB) / (HIGHEST_DB - LOWEST_DB)

    def y_of(value: float) -> float:
        return HEIGHT * (1 - height_of(value))

    parts = [text(0, -12, title, "start"), text(WIDTH / 2, HEIGHT + 34, "SNR, dB")]
    for value, label in ticks.items():
        parts += [f'<path d="M0 {y_of(value):.0f}h{WIDTH}" stroke="#ddd"/>',
                  text(-8, y_of(value) + 4, label, "end")]
    for snr in range(LOWEST_DB, HIGHEST_DB + 1, 4):
        parts.append(text(x_of(snr), HEIGHT + 18, str(snr)))
    for name, points in curves.items():
        places = [(x_of(snr), y_of(value)) for snr, value in points]
        line = " ".join(f"{x:.1f},{y:.1f}" for x, y in places)
        parts.append(f'<polyline points="{line}" fill="none" stroke="{COLOURS[name]}" '
                     'stroke-width="2"/>')
        parts += [f'<circle cx="{x:.1f}" cy="{y:.1f}" r="3" fill="{COLOURS[name]}"/>'
                  for x, y in places]
    return parts


def svg(channels: dict[str, dict[str, list[Point]]]) -> str:
    parts = []
    for column, (title, curves) in enumerate(channels.items()):
        recall = panel(f"{title}: DCIs found",
                       {name: [(p[0], p[1]) for p in points] for name, points in curves.items()},
                       lambda value: value / 100, {v: f"{v} %" for v in range(0, 101, 25)})
        recall += [text(WIDTH - 8, HEIGHT - 30 + 18 * i, name, "end", COLOURS[name])
                   for i, name in enumerate(curves)]
        false = panel(f"{title}: false among those reported",
                      {name: [(p[0], p[2]) for p in points] for name, points in curves.items()},
                      lambda value: math.log10(max(value, LEAST_FALSE) / LEAST_FALSE) / 5,
                      {LEAST_FALSE: "none", **{v: f"{v} %" for v in (0.01, 0.1, 1, 10, 100)}})
        for row, drawn in enumerate((recall, false)):
            x, y = LEFT + column * (WIDTH + LEFT), TOP + row * (HEIGHT + 2 * TOP)
            parts += [f'<g transform="translate({x} {y})">', *drawn, "</g>"]
    width, height = len(channels) * (WIDTH + LEFT) + 20, 2 * HEIGHT + 4 * TOP + 10
    return "\n".join([f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" '
                      'font-family="sans-serif" font-size="13">',
                      f'<rect width="{width}" height="{height}" fill="#fff"/>', *parts, "</svg>\n"])

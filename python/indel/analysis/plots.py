# SPDX-License-Identifier: GPL-3.0-or-later
"""Plots of rows of results. Importing Matplotlib takes half a second, so it waits until needed."""

import os
from operator import itemgetter
from typing import TYPE_CHECKING, Any, Iterable, Optional, Sequence

from .workers import Row

if TYPE_CHECKING:
    from matplotlib.figure import Figure

AXES = {"snr_db": "SNR in 3 kHz, dB",
        "p_id": "$p_{id}$, insertions and deletions", "p_sub": "$p_{sub}$, substitutions",
        "p_ins": "$p_{ins}$, insertions", "p_del": "$p_{del}$, deletions", "t_max": "$T_{max}$",
        "code_rate": "code rate", "marker_spacing": "marker spacing $d$",
        "rate": "information bits per channel bit", "ber": "bit error rate",
        "ebn0": "$E_b/N_0$, dB", "esn0_db": "$E_s/N_0$, dB", "fer": "codeword error rate",
        "bad_p_id": "$p_{id}$ in the bad state", "bad_p_sub": "$p_{sub}$ in the bad state",
        "p_enter": "probability that the bad state begins",
        "p_leave": "probability that the bad state ends"}
BURSTS = ["bad_p_id", "bad_p_sub", "p_enter", "p_leave", "trace", "channel"]
MARKS = "os^vD<>ph"
Curves = dict[str, list[Row]]


def check_path(path: str) -> None:
    """For use before long work."""
    if os.path.splitext(path)[1].lower() not in (".png", ".svg", ".pdf"):
        raise ValueError(f"{path}: a plot's name must end in .png, .svg or .pdf")
    if os.path.isdir(path) or not os.access(os.path.dirname(path) or ".", os.W_OK):
        raise ValueError(f"{path} cannot be written: name a file in a folder that exists")
    try:
        import matplotlib  # noqa: F401
    except ImportError as error:
        raise ValueError(f"plots need the package python3-matplotlib: {error}") from None


def name_of(row: Row, x: str, varying: Sequence[str]) -> str:
    plain = "code" not in row
    name = {"dc": "DC", "ldpc": "LDPC", "iterative": "SIR" if plain else "iterative",
            "once": "plain inputs" if plain else "once"}.get(row["scheme"], row["scheme"])
    if row.get("t_max") is not None and x != "t_max":
        name += f", $T_{{max}}$ = {row['t_max']}"
    if row.get("marker_spacing") is not None and x != "marker_spacing":
        name += f", $d$ = {row['marker_spacing']}"
    return ", ".join([name, *(f"{key} {row[key]}" for key in varying if key != x and key in row)])


def group(rows: Sequence[Row], inputs: Sequence[str],
          x: Optional[str] = None) -> tuple[Curves, str]:
    """Unless it is given, the x axis is the first of the inputs that varies. The others tell curves
    apart."""
    varying = [key for key in inputs if len({row.get(key) for row in rows} - {None}) > 1]
    axes = [key for key in varying
            if key in AXES and all(row.get(key) is not None for row in rows)]
    x = x or (axes or inputs)[0]
    curves: Curves = {}
    for row in rows:
        name = name_of(row, x, [key for key in varying if key not in ("t_max", "marker_spacing")])
        curves.setdefault(name, []).append(row)
    return {name: sorted(curve, key=itemgetter(x)) for name, curve in curves.items()}, x


def draw_errors(axes: Any, rows: list[Row], x: str, y: str, foot: float, **style: Any) -> None:
    """A point without errors has no place on the scale, so it stands hollow at the foot."""
    seen = [row for row in rows if row[y] > 0]
    bars = [[max(0, row[y] - row[f"{y}_low"]) for row in seen],
            [max(0, row[f"{y}_high"] - row[y]) for row in seen]]
    drawn = axes.errorbar([row[x] for row in seen], [row[y] for row in seen], bars, capsize=2,
                          elinewidth=0.6, **style)
    axes.plot([row[x] for row in rows], [row[y] or foot for row in rows], linestyle=":",
              linewidth=1, color=drawn[0].get_color(), marker=style["marker"], fillstyle="none",
              markevery=[row[y] == 0 for row in rows])


def draw(path: Optional[str], curves: Curves, x: str, y: str) -> "Figure":
    from matplotlib.figure import Figure

    figure = Figure(figsize=(8, 4.6), layout="constrained")
    axes = figure.subplots()
    errors = y in ("ber", "fer")
    foot = min((row[y] for rows in curves.values() for row in rows if row[y]), default=1e-6) / 20
    for index, (name, rows) in enumerate(curves.items()):
        style: dict[str, Any] = {
            "label": name, "marker": MARKS[index % len(MARKS)], "markersize": 4,
            **({"color": "black", "linestyle": "--"} if name.startswith("SIR") else {})}
        if errors:
            draw_errors(axes, rows, x, y, foot, **style)
        else:
            axes.plot([row[x] for row in rows], [row[y] for row in rows], **style)
    if errors:
        axes.set(ylim=(foot / 1.5, 1), yscale="log")
    else:
        axes.set_ylim(bottom=0)
    axes.set(xlabel=AXES.get(x, x), ylabel=AXES[y])
    axes.grid(alpha=0.3)
    axes.legend(loc="upper left", bbox_to_anchor=(1.01, 1), frameon=False, fontsize="small",
                title_fontsize="small",
                title="95 % intervals\nhollow: no errors" if errors else "")
    if path is not None:
        figure.savefig(path, dpi=110)
    return figure


def draw_comparison(path: str, sir: list[Row], named: list[tuple[str, Row]]) -> None:
    """Each scheme is a point. The right side enlarges those near rate 1/2."""
    from matplotlib.figure import Figure

    figure = Figure(figsize=(10, 4.6), layout="constrained")
    whole, half = figure.subplots(1, 2, width_ratios=(2, 3))
    kinds: dict[tuple[bool, bool], Row] = {
        (True, False): {"label": "profile", "color": "C0", "marker": "o"},
        (True, True): {"label": "profile, blind", "color": "C0", "marker": "o", "mfc": "white"},
        (False, False): {"label": "the paper's scheme", "color": "C1", "marker": "s"}}
    for axes in (whole, half):
        axes.plot([row["p_id"] for row in sir], [row["sir"] for row in sir], "k--", label="SIR")
        for kind, style in kinds.items():
            rows = [row for _, row in named if (bool(row["profile"]), row["blind"]) == kind]
            axes.plot([row["p_id"] for row in rows], [row["net_rate"] for row in rows],
                      linestyle="none", **style)
        axes.set_xlabel(f"highest {AXES['p_id']}, with no loss")
        axes.grid(alpha=0.3)
    for (name, row), (_, after) in zip(named, [*named[1:], named[0]]):
        axes = half if row["net_rate"] < 0.525 and row["p_id"] > 0.06 else whole
        if after["blind"]:
            axes.plot([row["p_id"], after["p_id"]], [row["net_rate"]] * 2, "C0", linewidth=0.6)
        if not row["blind"]:
            axes.annotate(name, (row["p_id"], row["net_rate"]), fontsize="small", ha="center",
                          xytext=(0, -14 if row["profile"] else 7), textcoords="offset points")
    whole.set(ylabel="net rate", xlim=(-0.005, 0.11), ylim=(0.4, 1))
    half.set(xlim=(0.058, 0.105), ylim=(0.425, 0.525))
    whole.legend(frameon=False, fontsize="small")
    figure.savefig(path, dpi=100)


def draw_slip_range(rows: list[Row], axis: str, path: str) -> None:
    """Each code is a point, named with its length. Only the radio profiles have room for that."""
    from matplotlib.figure import Figure

    figure = Figure(figsize=(9, 5.6), layout="constrained")
    axes = figure.subplots()
    rows = [{**row, "kind": "other"} if row["kind"] == "profile" and "radio" not in row["name"]
            else row for row in rows if row["axis"] == axis]
    lengths = [row["length"] for row in rows if row["kind"] == "other"]
    point = {"linestyle": "none"}
    kinds: dict[str, Row] = {
        "SIR": {"label": "information rate (SIR)", "color": "black", "linestyle": "--"},
        "marker": {"label": "endless marker code, one detection", "color": "0.6"},
        "profile": {"label": "radio profiles", "color": "C0", "marker": "o", **point},
        "other": {"label": f"other profiles, {min(lengths):,} to {max(lengths):,} bits",
                  "color": "C0", "marker": "o", "mfc": "white", "markersize": 4, **point},
        "message": {"label": "messages", "color": "C2", "marker": "D", **point},
        "published": {"label": "published codes", "color": "C1", "marker": "s", **point}}
    label_offsets = {"profile": (54, 34), "message": (-8, -58), "published": (-14, -33)}
    edge_offsets = {"profile": (104, -4), "published": (50, 22)}
    for kind, style in kinds.items():
        own = [row for row in rows if row["kind"] == kind]
        axes.plot([row["level"] for row in own], [row["net_rate"] for row in own], **style)
        for row in own if kind in label_offsets else []:
            axes.annotate(f"{row['name']}\n{row['length']:,} bits", (row["level"], row["net_rate"]),
                          xytext=(edge_offsets if row["level"] < 0.03 else label_offsets)[kind],
                          textcoords="offset points", fontsize="small", color=style["color"],
                          ha="center", va="center",
                          arrowprops={"arrowstyle": "-", "color": style["color"], "linewidth": 0.5})
    axes.set(xlabel=AXES[axis], ylabel="net rate", ylim=(0, 1),
             xlim=(0, 0.32 if axis == "p_id" else 0.38))
    axes.grid(alpha=0.3)
    axes.legend(frameon=False)
    figure.savefig(path, dpi=100)


def draw_delivery(rows: list[Row], path: str) -> None:
    from matplotlib.figure import Figure

    x = "snr_db" if "snr_db" in rows[0] else "esn0_db"
    links, schemes = (list(dict.fromkeys(row[key] for row in rows)) for key in ("link", "scheme"))
    figure = Figure(figsize=(1 + 3 * len(links), 3.6), layout="constrained")
    panels = figure.subplots(1, len(links), sharey=True, squeeze=False)[0]
    for axes, link in zip(panels, links):
        for index, scheme in enumerate(schemes):
            curve = [row for row in rows if (row["link"], row["scheme"]) == (link, scheme)]
            rate = f", {curve[0]['bit_rate']:,.0f} bit/s" if "bit_rate" in curve[0] else ""
            axes.plot([row[x] for row in curve], [100 * row["delivered"] for row in curve],
                      "k--" if scheme == schemes[-1] else f"C{index}-", label=scheme + rate,
                      marker=MARKS[index % len(MARKS)], markersize=4)
        axes.set(title=link, xlabel=AXES[x])
        axes.grid(alpha=0.3)
    panels[0].set_ylabel("share of the file that arrives, %")
    panels[-1].legend(frameon=False, fontsize="small", loc="center right")
    figure.savefig(path, dpi=100)


def draw_adaptation(curves: dict[str, Row], path: str) -> None:
    """A column for each link, with its Es/N0 above its rates."""
    from matplotlib.figure import Figure

    figure = Figure(figsize=(4 + 3 * len(curves), 4.4), layout="constrained")
    panels = figure.subplots(2, len(curves), sharex=True, sharey="row", squeeze=False,
                             height_ratios=[1, 2.5])
    for (above, below), (link, curve) in zip(panels.T, curves.items()):
        above.plot(curve["seconds"], curve["esn0_db"], "k")
        above.set(title=link)
        below.plot(curve["seconds"], curve["best"] / 1000, color="0.7", linewidth=3,
                   label="the best setting for each moment")
        below.plot(curve["seconds"], curve["arrived"] / 1000, label="what arrives")
        below.set(xlabel="seconds")
        for axes in (above, below):
            axes.grid(alpha=0.3)
    panels[0, 0].set(ylabel=AXES["esn0_db"])
    panels[1, 0].set(ylabel="kbit/s", ylim=(0, None))
    figure.legend(*panels[1, 0].get_legend_handles_labels(), loc="upper center", ncols=2,
                  bbox_to_anchor=(0.5, 0), frameon=False)
    figure.savefig(path, dpi=100, bbox_inches="tight")


def draw_packet_losses(rows: list[Row], x: str, path: str) -> None:
    """A panel for each link and size."""
    from matplotlib.figure import Figure

    rows = [row for row in rows if x in row]
    cases = list(dict.fromkeys((row["link"], row["bytes"]) for row in rows))
    figure = Figure(figsize=(10, 3.6), layout="constrained")
    panels = figure.subplots(1, len(cases), sharey=True)
    foot = 0.3 / max(row["codewords"] for row in rows)
    for axes, (link, size) in zip(panels, cases):
        for index, scheme in enumerate(dict.fromkeys(row["scheme"] for row in rows)):
            curve = [row for row in rows
                     if (row["link"], row["bytes"], row["scheme"]) == (link, size, scheme)]
            draw_errors(axes, curve, x, "fer", foot, label=scheme, marker=MARKS[index],
                        markersize=4)
        axes.set(title=f"{size} bytes" if x == "p_id" else f"{link}, {size} bytes", xlabel=AXES[x])
        axes.grid(alpha=0.3)
    panels[0].set(ylabel="share of packets lost", yscale="log", ylim=(foot / 1.5, 1.3))
    panels[-1].legend(loc="upper left", bbox_to_anchor=(1.01, 1), frameon=False, fontsize="small",
                      title_fontsize="small", title="95 % intervals\nhollow: none lost")
    figure.savefig(path, dpi=100)


def channel_inputs(rows: Sequence[Row]) -> list[str]:
    even = all(row["p_ins"] == row["p_del"] for row in rows)
    return [*(["p_id"] if even else ["p_del", "p_ins"]), "p_sub", "t_max", "marker_spacing", "code"]


def draw_rates(rows: list[Row], path: str) -> None:
    sir = {(row["p_ins"], row["p_del"], row["p_sub"]):
           {**row, "scheme": "iterative", "t_max": None, "marker_spacing": None, "rate": row["sir"]}
           for row in rows if row["sir"] is not None}
    schemes = [row for row in rows if row["scheme"] != "iterative"]
    draw(path, *group([*sir.values(), *schemes], channel_inputs(rows)), "rate")


def draw_limits(rows: list[Row], path: str) -> None:
    draw(path, *group(rows, ["p_sub", "code_rate", "t_max", "marker_spacing", "code"]), "p_id")


def draw_error_rates(rows: list[Row], path: str) -> None:
    if "ebn0" in rows[0]:
        draw(path, *group(rows, ["ebn0", "code"]), "fer")
    else:
        packets = any("bytes" in row for row in rows)
        draw(path, *group(rows, [*channel_inputs(rows), "bytes", *BURSTS]),
             "fer" if packets else "ber")


def plot(rows: Iterable[Row], path: "os.PathLike[str] | str | None" = None,
         x: Optional[str] = None) -> "Figure":
    """Draws error rates with their intervals, or information rates, and returns Matplotlib's
    figure.

    Args:
        rows: What ber or rate returns, for each point.
        path: A .png, .svg or .pdf file to save it in, or None.
        x: The key for the horizontal axis, which may be one that you have added to each row.

    A bad argument raises ValueError.
    """
    points, name = list(rows), None if path is None else os.fspath(path)
    if name is not None:
        check_path(name)
    y = "rate" if points and "rate" in points[0] else "ber"
    if not points or any(key not in row for row in points for key in (y, x or y)):
        raise ValueError("rows must be a list of what ber or rate returns, each with a key "
                         f"{x or y!r}")
    inputs = [key for key in (*channel_inputs(points), *BURSTS)
              if not x or not follows(points, key, x)]
    return draw(name, *group(points, inputs, x), y)


def follows(rows: Sequence[Row], key: str, x: str) -> bool:
    """Whether it changes only together with x, so that it tells no curves apart."""
    return len({(row[x], row.get(key)) for row in rows}) == len({row[x] for row in rows})

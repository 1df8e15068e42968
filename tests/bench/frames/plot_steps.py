"""Draws the table of steps in docs/performance.md as docs/images/steps.svg.

usage, from the top folder: python3 -B -m tests.bench.frames.plot_steps
"""
import re
from pathlib import Path

STEPS = {"visibility": "#2f6f9f", "shading": "#e09f3e", "JPEG": "#6a994e"}
LEFT, ROW, PIXELS_A_MILLISECOND = 120, 32, 38

table = Path("docs/performance.md").read_text().split("| walk |")[1].split("\n\n")[0]
rows = [re.split(r"\s*\|\s*", line)[1:] for line in table.splitlines()[2:]]
parts = ['<rect width="100%" height="100%" fill="white"/>']
for index, (step, colour) in enumerate(STEPS.items()):
    parts.append(f'<text x="{LEFT + 90 * index}" y="22" fill="{colour}">&#9632; {step}</text>')
for index, (walk, *times, total, _, ratio) in enumerate(row[:7] for row in rows):
    x, y = LEFT, ROW * (index + 1) + 4
    parts.append(f'<text x="{x - 8}" y="{y + 16}" text-anchor="end">{walk}</text>')
    for time, colour in zip(times, STEPS.values()):
        width = round(float(time) * PIXELS_A_MILLISECOND)
        parts.append(f'<rect x="{x}" y="{y}" width="{width}" height="22" fill="{colour}"/>')
        x += width
    parts.append(f'<text x="{x + 8}" y="{y + 16}">{total} ms; llvmpipe takes {ratio} times that</text>')
size = f'width="760" height="{ROW * (len(rows) + 1) + 8}"'
Path("docs/images/steps.svg").write_text(
    f'<svg xmlns="http://www.w3.org/2000/svg" {size} font-family="sans-serif" font-size="13">\n' + "\n".join(parts) + "\n</svg>\n")

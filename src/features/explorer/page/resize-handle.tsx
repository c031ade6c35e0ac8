/** The edge of the plan's panel, which the pointer and the arrow keys move. */
import type { KeyboardEvent, PointerEvent, ReactNode } from "react";

const STEP = 32;
const STEPS: Readonly<Record<string, number>> = { ArrowLeft: STEP, ArrowUp: STEP, ArrowRight: -STEP, ArrowDown: -STEP };

/** The panel is at the right, or in a narrow window at the bottom. The style reads the size that applies, and bounds it. */
function resize(handle: HTMLElement, sizeOf: (panel: DOMRect) => { width: number; height: number }): void {
  const panel = handle.parentElement?.getBoundingClientRect();
  if (!panel) return;
  const side = handle.offsetHeight > handle.offsetWidth ? "width" : "height";
  document.documentElement.style.setProperty(`--chosen-${side}`, `${sizeOf(panel)[side]}px`);
}

function drag({ currentTarget: handle, pointerId, clientX, clientY }: PointerEvent<HTMLElement>): void {
  if (handle.hasPointerCapture(pointerId))
    resize(handle, ({ right, bottom }) => ({ width: right - clientX, height: bottom - clientY }));
}

function nudge({ currentTarget: handle, key }: KeyboardEvent<HTMLElement>): void {
  const step = STEPS[key];
  if (step) resize(handle, ({ width, height }) => ({ width: width + step, height: height + step }));
}

export function ResizeHandle(): ReactNode {
  return (
    <button
      type="button"
      className="plan-handle"
      aria-label="Resize the plan"
      onPointerDown={({ currentTarget, pointerId }) => currentTarget.setPointerCapture(pointerId)}
      onPointerMove={drag}
      onKeyDown={nudge}
    />
  );
}

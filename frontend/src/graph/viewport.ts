// Panning and zooming. Until the user does either, the view follows the size of
// its frame and whatever needs attention.
import { useEffect, useEffectEvent, useRef, useState, type PointerEvent, type RefObject } from 'react'
import type { graph as layout } from '@/api'
import { useSize } from '@/ui'

export interface Rect extends layout.Point, layout.Size {}

interface View extends layout.Point {
  scale: number
}

const margin = 28
/** A label's letters are 11.5 pixels high at a scale of 1, and 9 when they are just legible. */
const scales = { least: 0.05, legible: 0.78, reading: 0.9, largestFit: 1.45, most: 3 }
/** A pointer that moves no further than this clicks. */
const dragThreshold = 4

const clamp = (value: number, low: number, high: number): number => Math.min(high, Math.max(low, value))

function scaleToFit(content: layout.Size, frame: layout.Size): number {
  return clamp(Math.min((frame.width - 2 * margin) / content.width, (frame.height - 2 * margin) / content.height), scales.least, scales.largestFit)
}

/** Centres the target, but shows no emptiness beside the drawing that it can avoid. */
function centredOn(target: Rect, scale: number, drawing: layout.Size, frame: layout.Size): View {
  const offset = (middle: number, extent: number, room: number): number =>
    extent * scale + 2 * margin <= room ? (room - extent * scale) / 2 : clamp(room / 2 - middle * scale, room - extent * scale - margin, margin)
  return { scale, x: offset(target.x + target.width / 2, drawing.width, frame.width), y: offset(target.y + target.height / 2, drawing.height, frame.height) }
}

function automatic(drawing: layout.Size, frame: layout.Size, attention: [target: Rect, core: Rect] | undefined): View {
  const fit = scaleToFit(drawing, frame)
  if (!attention || fit >= scales.legible) return centredOn({ ...drawing, x: 0, y: 0 }, fit, drawing, frame)
  const [target, core] = attention
  const needed = scaleToFit(target, frame)
  return centredOn(needed >= scales.legible ? target : core, clamp(needed, scales.legible, scales.reading), drawing, frame)
}

function shows(view: View, { x, y, width, height }: Rect, frame: layout.Size): boolean {
  const [left, top] = [view.x + x * view.scale, view.y + y * view.scale]
  return left >= 0 && top >= 0 && left + width * view.scale <= frame.width && top + height * view.scale <= frame.height
}

export interface Viewport {
  frame: RefObject<HTMLDivElement | null>
  view: View
  fit: () => void
  zoom: (factor: number) => void
  pan: (x: number, y: number) => void
  /** Brings a target into sight, or its core if all of it would be too small to read. */
  reveal: (target: Rect, core: Rect) => void
  dragging: Record<'onPointerDown' | 'onPointerMove', (event: PointerEvent) => void>
}

/** A drawing that would be too small to read opens on its entry. */
export function useViewport(drawing: layout.Size, entry: Rect | undefined): Viewport {
  const frame = useRef<HTMLDivElement>(null)
  const size = useSize(frame)
  const [choice, setChoice] = useState<{ of: layout.Size; view?: View; attention?: [Rect, Rect]; whole?: boolean }>({ of: drawing })
  const chosen = choice.of === drawing ? choice : { of: drawing }
  const start = automatic(drawing, size, chosen.whole ? undefined : (chosen.attention ?? (entry && [entry, entry])))
  const view = chosen.view ?? start
  const move = (change: (now: View) => View): void => setChoice((now) => ({ of: drawing, view: change((now.of === drawing && now.view) || start) }))
  const pan = (x: number, y: number): void => move((now) => ({ ...now, x: now.x + x, y: now.y + y }))
  const zoom = (factor: number, x = size.width / 2, y = size.height / 2): void =>
    move((now) => {
      const scale = clamp(now.scale * factor, scales.least, scales.most)
      return { scale, x: x - ((x - now.x) * scale) / now.scale, y: y - ((y - now.y) * scale) / now.scale }
    })
  const reveal = (target: Rect, core: Rect): void => {
    if (!chosen.view || view.scale < scales.legible) setChoice({ of: drawing, attention: [target, core] })
    else if (!shows(view, target, size)) move(({ scale }) => centredOn(scaleToFit(target, size) >= scale ? target : core, scale, drawing, size))
  }

  const onWheel = useEffectEvent((event: WheelEvent) => {
    const box = frame.current?.getBoundingClientRect()
    event.preventDefault()
    // A pinch arrives as small steps with Ctrl.
    const pixels = event.deltaY * (event.deltaMode ? 16 : 1) * (event.ctrlKey ? 4 : 1)
    if (box) zoom(Math.exp(-clamp(pixels, -120, 120) / 500), event.clientX - box.left, event.clientY - box.top)
  })
  // React's own wheel listener is passive, and so could not keep the page from scrolling.
  useEffect(() => {
    const listening = new AbortController()
    frame.current?.addEventListener('wheel', (event) => onWheel(event), { passive: false, signal: listening.signal })
    return () => listening.abort()
  }, [])

  const grip = useRef<layout.Point | null>(null)
  const dragging: Viewport['dragging'] = {
    onPointerDown: (event) => (grip.current = { x: event.clientX, y: event.clientY }),
    onPointerMove: ({ buttons, clientX, clientY, currentTarget, pointerId }) => {
      if (buttons === 0) grip.current = null
      if (!grip.current) return
      const [x, y] = [clientX - grip.current.x, clientY - grip.current.y]
      if (!currentTarget.hasPointerCapture(pointerId) && Math.hypot(x, y) < dragThreshold) return
      // The capture also keeps the release from clicking on a state.
      currentTarget.setPointerCapture(pointerId)
      grip.current = { x: clientX, y: clientY }
      pan(x, y)
    },
  }
  return { frame, view, fit: () => setChoice({ of: drawing, whole: true }), zoom, pan, reveal, dragging }
}

import { useRef, useState, type PointerEvent } from 'react'

interface Point {
  x: number
  y: number
}

interface Brush {
  area: (Point & { width: number; height: number }) | null
  /** For the element to drag in. At the end, done is told which points the area holds. */
  handlers: (done: (holds: (point: Point) => boolean) => void) => Record<'onPointerDown' | 'onPointerMove' | 'onPointerUp', (event: PointerEvent) => void>
}

/** A pointer that moves no further than this clicks. */
const dragThreshold = 6

function pointOf({ currentTarget, clientX, clientY }: PointerEvent): Point {
  const { left, top } = currentTarget.getBoundingClientRect()
  return { x: clientX - left, y: clientY - top }
}

/** Dragging out a rectangle. */
export function useBrush(): Brush {
  const start = useRef<Point | null>(null)
  const [area, setArea] = useState<Brush['area']>(null)
  const handlers: Brush['handlers'] = (done) => ({
    onPointerDown: (event) => (start.current = pointOf(event)),
    onPointerMove: (event) => {
      const [from, to] = [event.buttons ? start.current : null, pointOf(event)]
      if (!from || (!area && Math.hypot(to.x - from.x, to.y - from.y) < dragThreshold)) return
      event.currentTarget.setPointerCapture(event.pointerId)
      setArea({ x: Math.min(from.x, to.x), y: Math.min(from.y, to.y), width: Math.abs(to.x - from.x), height: Math.abs(to.y - from.y) })
    },
    onPointerUp: () => {
      if (area) done(({ x, y }) => x >= area.x && x <= area.x + area.width && y >= area.y && y <= area.y + area.height)
      start.current = null
      setArea(null)
    },
  })
  return { area, handlers }
}

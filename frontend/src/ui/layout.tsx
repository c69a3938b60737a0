import { X } from 'lucide-react'
import { Fragment, useRef, useState, useSyncExternalStore, type KeyboardEvent, type PointerEvent, type ReactNode } from 'react'
import { recall, remember } from '@/cell'
import { IconButton } from './controls'
import { classes } from './format'
import './layout.css'

interface PageProps {
  title: string
  /** One sentence on what the page is for. */
  about?: ReactNode
  actions?: ReactNode
  /** The content fills the page and scrolls by itself, instead of flowing in a padded column. */
  fill?: boolean
  children: ReactNode
}

export function Page({ title, about, actions, fill, children }: PageProps): ReactNode {
  return (
    <div className="fill">
      <header className="page-header">
        <h1>{title}</h1>
        <p className="muted grow">{about}</p>
        {actions}
      </header>
      {fill ? <div className="fill">{children}</div> : <Flow label={title}>{children}</Flow>}
    </div>
  )
}

/** A scrolling, padded column of cards. */
export function Flow({ label, children }: { label: string; children: ReactNode }): ReactNode {
  return (
    <div className="scroll" tabIndex={0} role="group" aria-label={label}>
      <div className="flow">{children}</div>
    </div>
  )
}

/** With flush, the content (such as a table) reaches the card's edges. */
export function Card(props: { title?: ReactNode; about?: ReactNode; actions?: ReactNode; flush?: boolean; children: ReactNode }): ReactNode {
  return (
    <section className="card">
      {props.title && (
        <header>
          <div className="grow">
            <h2 className="row">{props.title}</h2>
            {props.about && <p className="muted small">{props.about}</p>}
          </div>
          {props.actions}
        </header>
      )}
      <div className={props.flush ? 'card-flush' : 'card-body stack'}>{props.children}</div>
    </section>
  )
}

export function Toolbar({ children }: { children: ReactNode }): ReactNode {
  return <div className="toolbar">{children}</div>
}

/** The details of whatever is selected, for the side of a Split. */
export function Inspector(props: { title: ReactNode; onClose?: () => void; children: ReactNode }): ReactNode {
  return (
    <section className="inspector fill" aria-label="Details">
      <header className="row">
        <h2 className="grow row">{props.title}</h2>
        {props.onClose && <IconButton icon={X} label="Close details" small onClick={props.onClose} />}
      </header>
      <div className="scroll padded stack" tabIndex={0}>{props.children}</div>
    </section>
  )
}

/** A titled part of an inspector or a card. */
export function Section({ title, children }: { title: string; children: ReactNode }): ReactNode {
  return (
    <section className="stack tight">
      <h3 className="eyebrow">{title}</h3>
      {children}
    </section>
  )
}

/** Names with values; a fact without a value is left out. */
export function Facts({ facts }: { facts: [name: string, value: ReactNode][] }): ReactNode {
  return (
    <dl className="facts">
      {facts.filter(([, value]) => value || value === 0).map(([name, value]) => (
        <Fragment key={name}>
          <dt>{name}</dt>
          <dd>{value}</dd>
        </Fragment>
      ))}
    </dl>
  )
}

/** One headline figure; put several in a div of class "stats". */
export function Stat({ label, value, note }: { label: string; value: ReactNode; note?: ReactNode }): ReactNode {
  return (
    <div className="stat">
      <span className="muted small">{label}</span>
      <span className="stat-value number">{value}</span>
      {note && <span className="muted small">{note}</span>}
    </div>
  )
}

interface SplitProps {
  /** Names the size that the user drags the pane to, which is remembered. */
  id: string
  side: 'left' | 'right' | 'bottom'
  /** The size until the user drags it. A function is asked again when the window changes. */
  size: number | (() => number)
  /** The pane at the side; without one, the children have all the room. */
  pane: ReactNode
  children: ReactNode
}

const smallestPane = 96
const keyStep = 24

function onWindowResize(listener: () => void): () => void {
  addEventListener('resize', listener)
  return () => removeEventListener('resize', listener)
}

export function Split({ id, side, size: usual, pane, children }: SplitProps): ReactNode {
  const [dragged, setDragged] = useState(() => Number(recall(`split.${id}`)))
  const usualSize = useSyncExternalStore(onWindowResize, () => (typeof usual === 'number' ? usual : Math.round(usual())))
  const size = dragged || usualSize
  const whole = useRef<HTMLDivElement>(null)
  const resize = (wanted: number): void => {
    const room = (side === 'bottom' ? whole.current?.clientHeight : whole.current?.clientWidth) ?? 0
    const next = Math.round(Math.max(smallestPane, Math.min(wanted, room * 0.75)))
    setDragged(next)
    remember(`split.${id}`, String(next))
  }
  const drag = (event: PointerEvent): void => {
    const box = whole.current?.getBoundingClientRect()
    if (!box || !event.currentTarget.hasPointerCapture(event.pointerId)) return
    resize({ left: event.clientX - box.left, right: box.right - event.clientX, bottom: box.bottom - event.clientY }[side])
  }
  const onKeyDown = (event: KeyboardEvent): void => {
    const step = { ArrowLeft: 1, ArrowUp: 1, ArrowRight: -1, ArrowDown: -1 }[event.key]
    if (step) resize(size + keyStep * (side === 'left' ? -step : step))
  }
  const divider = (
    <div
      className="split-divider" role="separator" tabIndex={0} aria-label="Resize the pane" aria-valuenow={size}
      aria-orientation={side === 'bottom' ? 'horizontal' : 'vertical'}
      onPointerDown={(event) => event.currentTarget.setPointerCapture(event.pointerId)} onPointerMove={drag} onKeyDown={onKeyDown}
    />
  )
  const sidePane = <div className="split-pane" style={{ flexBasis: size }}>{pane}</div>
  return (
    <div ref={whole} className={classes('split', side)}>
      {pane && side === 'left' && <>{sidePane}{divider}</>}
      <div className="fill">{children}</div>
      {pane && side !== 'left' && <>{divider}{sidePane}</>}
    </div>
  )
}

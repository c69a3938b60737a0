import { Ellipsis, X, type LucideIcon } from 'lucide-react'
import { useEffect, useId, useRef, useState, type KeyboardEvent, type ReactNode } from 'react'
import { cell, useCell } from '@/cell'
import { Button, IconButton } from './controls'
import { Banner, ErrorView, type Tone } from './feedback'
import { sentence } from './format'
import './overlays.css'

/** The bare modal box: it keeps the focus inside and closes on Escape. */
export function Modal(props: { label: string; className: string; width?: number; onClose: () => void; children: ReactNode }): ReactNode {
  const box = useRef<HTMLDialogElement>(null)
  useEffect(() => {
    const dialog = box.current
    const opener = document.activeElement as HTMLElement | null
    dialog?.showModal()
    dialog?.querySelector<HTMLElement>('input:not([type=radio], [type=checkbox]), textarea, [type=submit]:not(.danger)')?.focus()
    return () => {
      dialog?.close()
      if (document.activeElement === document.body) opener?.focus()
    }
  }, [])
  return (
    // Choosing no file also sends a cancel event, which bubbles.
    <dialog ref={box} className={props.className} style={{ width: props.width }} aria-label={props.label} onCancel={(event) => event.target === box.current && props.onClose()}>
      {props.children}
    </dialog>
  )
}

interface DialogProps {
  title: string
  width?: number
  onClose: () => void
  /** The main button. The dialog closes when run ends, unless it gives false; an error shows inside. */
  submit?: { label: string; run: () => unknown; disabled?: boolean; danger?: boolean }
  /** More buttons, at the left of the footer. */
  actions?: ReactNode
  children: ReactNode
}

/** A modal dialog, open for as long as it is rendered. */
export function Dialog({ title, width = 480, onClose, submit, actions, children }: DialogProps): ReactNode {
  const [busy, setBusy] = useState(false)
  const [error, setError] = useState<unknown>(null)
  const send = async (): Promise<void> => {
    if (busy) return
    setBusy(true)
    setError(null)
    try {
      if ((await submit?.run()) !== false) onClose()
    } catch (failure) {
      setError(failure)
    } finally {
      setBusy(false)
    }
  }
  return (
    <Modal label={title} className="dialog" width={width} onClose={onClose}>
      <form onSubmit={(event) => { event.preventDefault(); void send() }}>
        <header className="row">
          <h2 className="grow">{title}</h2>
          <IconButton icon={X} label="Close" small onClick={onClose} />
        </header>
        <div className="dialog-body stack">
          {children}
          {error !== null && <ErrorView error={error} />}
        </div>
        {(submit || actions) && (
          <footer className="row">
            <div className="grow row">{actions}</div>
            {submit && <Button onClick={onClose}>Cancel</Button>}
            {submit && <Button type="submit" kind={submit.danger ? 'danger' : 'primary'} busy={busy} disabled={submit.disabled}>{submit.label}</Button>}
          </footer>
        )}
      </form>
    </Modal>
  )
}

const shownDialog = cell<ReactNode>(null)

/** Opens a dialog from anywhere, such as a command. */
export function openDialog(render: (close: () => void) => ReactNode): void {
  const dialog: ReactNode = render(() => shownDialog.get() === dialog && shownDialog.set(null))
  shownDialog.set(dialog)
}

export interface MenuItem {
  label: string
  icon?: LucideIcon
  run: () => void
}

/** A button that drops a list of actions. With text, it shows that instead of three dots. */
export function Menu({ label, text, icon = Ellipsis, items }: { label: string; text?: string; icon?: LucideIcon; items: MenuItem[] }): ReactNode {
  const id = useId()
  const button = useRef<HTMLButtonElement>(null)
  const list = useRef<HTMLDivElement>(null)
  const [place, setPlace] = useState<{ top: number; left: number } | null>(null)
  useEffect(() => list.current?.querySelector('button')?.focus(), [place])

  const open = (): void => {
    const box = button.current?.getBoundingClientRect()
    const height = items.length * 30 + 14
    if (box) setPlace({ top: box.bottom + height > innerHeight ? box.top - height : box.bottom + 4, left: Math.max(8, Math.min(box.left, innerWidth - 228)) })
  }
  const close = (): void => {
    setPlace(null)
    button.current?.focus()
  }
  const onKeyDown = (event: KeyboardEvent): void => {
    const buttons = [...event.currentTarget.querySelectorAll('button')]
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key]
    if (step) buttons.at((buttons.findIndex((item) => item === document.activeElement) + step) % buttons.length)?.focus()
    else if (event.key === 'Escape' || event.key === 'Tab') close()
    else return
    event.preventDefault()
  }
  const trigger = { ref: button, icon, onClick: open, 'aria-haspopup': 'menu', 'aria-expanded': place !== null, 'aria-controls': place ? id : undefined } as const
  return (
    <>
      {text ? <Button {...trigger}>{text}</Button> : <IconButton label={label} small {...trigger} />}
      {place && (
        <div className="menu-backdrop" onClick={close}>
          <div ref={list} id={id} className="menu" role="menu" aria-label={label} style={place} onKeyDown={onKeyDown}>
            {items.map((item) => (
              <button key={item.label} type="button" role="menuitem" onClick={item.run}>
                {item.icon && <item.icon />}
                {item.label}
              </button>
            ))}
          </div>
        </div>
      )}
    </>
  )
}

interface Toast {
  tone: Tone
  text: string
  action?: { label: string; run: () => unknown }
}

const toasts = cell<Toast[]>([])
const toastTime = 5000
const actionTime = 30_000

function dismiss(gone: Toast): void {
  toasts.set(toasts.get().filter((shown) => shown !== gone))
}

export function dismissToasts(): void {
  toasts.set([])
}

/** Tells the user something in passing. A failure or a warning stays until it is dismissed. */
export function toast(text: string, tone: Tone = 'pass', action?: Toast['action']): void {
  const shown = { tone, text, action }
  toasts.set([...toasts.get().filter((other) => other.text !== text).slice(-2), shown])
  if (tone !== 'fail' && tone !== 'warn') setTimeout(() => dismiss(shown), action ? actionTime : toastTime)
}

/** Waits for work, and shows its error if it fails. It tells whether it succeeded. */
export async function attempt(work: Promise<unknown> | (() => unknown)): Promise<boolean> {
  try {
    await (typeof work === 'function' ? work() : work)
    return true
  } catch (error) {
    toast(sentence(error instanceof Error ? error.message : String(error)), 'fail')
    return false
  }
}

function ToastView({ shown }: { shown: Toast }): ReactNode {
  const { tone, text, action } = shown
  const actions = (
    <>
      {action && <Button small onClick={() => { dismiss(shown); action.run() }}>{action.label}</Button>}
      <IconButton icon={X} label="Dismiss" small onClick={() => dismiss(shown)} />
    </>
  )
  return <Banner tone={tone} actions={actions}>{text}</Banner>
}

/** Where openDialog and toast appear; the shell renders it once. */
export function Overlays(): ReactNode {
  return (
    <>
      {useCell(shownDialog)}
      <section className="toasts" aria-label="Notices">
        {useCell(toasts).map((shown) => <ToastView key={shown.text} shown={shown} />)}
      </section>
    </>
  )
}

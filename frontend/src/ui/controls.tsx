import { LoaderCircle, type LucideIcon } from 'lucide-react'
import { useEffect, useId, useState, type ComponentProps, type KeyboardEvent, type MouseEvent, type ReactNode } from 'react'
import { cell } from '@/cell'
import { classes } from './format'
import './controls.css'

interface ButtonProps extends ComponentProps<'button'> {
  kind?: 'plain' | 'primary' | 'quiet' | 'danger'
  icon?: LucideIcon
  busy?: boolean
  small?: boolean
  /** Each click of a double click counts, as for stepping or zooming. */
  repeatable?: boolean
  /** If it gives a promise, further clicks are ignored until that settles. */
  onClick?: (event: MouseEvent<HTMLButtonElement>) => unknown
}

export function Button({ kind = 'plain', icon: Icon, busy, small, repeatable, className, disabled, onClick, children, ...rest }: ButtonProps): ReactNode {
  const [working, setWorking] = useState(false)
  const click = (event: MouseEvent<HTMLButtonElement>): void => {
    const work = working ? undefined : onClick?.(event)
    if (!(work instanceof Promise)) return
    setWorking(true)
    void work.finally(() => setWorking(false))
  }
  return (
    <button
      type="button" className={classes('button', kind, small && 'small', className)} disabled={disabled || busy} aria-disabled={working || undefined}
      data-repeatable={repeatable || undefined} onClick={click} {...rest}
    >
      {busy ? <LoaderCircle className="spin" /> : Icon && <Icon />}
      {children}
    </button>
  )
}

export function IconButton({ label, className, ...rest }: ButtonProps & { icon: LucideIcon; label: string }): ReactNode {
  return <Button kind="quiet" aria-label={label} title={label} className={classes('icon-only', className)} {...rest} />
}

/** Labels the one control inside it. */
export function Field({ label, hint, children }: { label: string; hint?: ReactNode; children: ReactNode }): ReactNode {
  return (
    <div className="field">
      <label>
        <span className="field-label">{label}</span>
        {children}
      </label>
      {hint && <span className="muted small">{hint}</span>}
    </div>
  )
}

interface InputProps extends Omit<ComponentProps<'input'>, 'onChange' | 'value'> {
  value: string
  mono?: boolean
}

export function Input({ onChange, mono, className, ...rest }: InputProps & { onChange: (value: string) => void }): ReactNode {
  return (
    <input
      className={classes('input', mono && 'mono', className)}
      autoComplete="off"
      spellCheck={false}
      onChange={(event) => onChange(event.target.value)}
      {...rest}
    />
  )
}

/** How many CommitInputs hold text that they have not handed on, or that was refused. */
export const uncommittedInputs = cell(0)

/** An input that reports its text when the user leaves it or presses Enter; Escape undoes. */
export function CommitInput({ value, onCommit, ...rest }: InputProps & { onCommit: (value: string) => unknown }): ReactNode {
  const [typed, setTyped] = useState<string | null>(null)
  const [onItsWay, setOnItsWay] = useState<string | null>(null)
  const uncommitted = typed !== null && typed !== (onItsWay ?? value)
  useEffect(() => {
    if (!uncommitted) return
    uncommittedInputs.set(uncommittedInputs.get() + 1)
    return () => uncommittedInputs.set(uncommittedInputs.get() - 1)
  }, [uncommitted])
  const commit = async (): Promise<void> => {
    if (!uncommitted) return onItsWay === null ? setTyped(null) : undefined
    setOnItsWay(typed)
    const taken = (await onCommit(typed)) !== false
    setOnItsWay((now) => (now === typed ? null : now))
    // Text that is refused stays in the box, to be mended.
    if (taken) setTyped((now) => (now === typed ? null : now))
  }
  const onKeyDown = (event: KeyboardEvent): void => {
    if (event.key === 'Enter') void commit()
    if (event.key === 'Escape') setTyped(onItsWay)
  }
  return <Input value={typed ?? value} onChange={setTyped} onBlur={() => void commit()} onKeyDown={onKeyDown} data-uncommitted={uncommitted || undefined} {...rest} />
}

/** Commits the CommitInput that is being typed into. One that is taken off the page hears of no blur. */
export function commitInput(): void {
  const field = document.activeElement
  if (field instanceof HTMLInputElement && field.dataset.uncommitted) field.blur()
}

export function TextArea({ onChange, ...rest }: Omit<ComponentProps<'textarea'>, 'onChange'> & { onChange: (value: string) => void }): ReactNode {
  return <textarea className="input" rows={3} onChange={(event) => onChange(event.target.value)} {...rest} />
}

export interface Option<T> {
  value: T
  label: string
}

/** If onChange gives a promise, the user's choice is shown at once, and the given value again when that settles. */
function useChoice<T>(value: T, onChange: (value: T) => unknown): [shown: T, choose: (value: T) => void] {
  const [pending, setPending] = useState<{ value: T } | null>(null)
  const choose = (next: T): void => {
    const work = onChange(next)
    if (!(work instanceof Promise)) return
    const choice = { value: next }
    setPending(choice)
    void work.finally(() => setPending((now) => (now === choice ? null : now)))
  }
  return [pending ? pending.value : value, choose]
}

interface SelectProps<T> extends Omit<ComponentProps<'select'>, 'onChange' | 'value'> {
  value: T
  options: Option<T>[]
  onChange: (value: T) => unknown
}

export function Select<T extends string>({ value, options, onChange, ...rest }: SelectProps<T>): ReactNode {
  const [shown, choose] = useChoice(value, onChange)
  return (
    <select className="input" value={shown} onChange={(event) => choose(event.target.value as T)} {...rest}>
      {options.map((option) => (
        <option key={option.value} value={option.value}>{option.label}</option>
      ))}
    </select>
  )
}

interface CheckboxProps extends Omit<ComponentProps<'input'>, 'onChange'> {
  checked: boolean
  onChange: (checked: boolean) => unknown
}

export function Checkbox({ checked, onChange, children, ...rest }: CheckboxProps): ReactNode {
  const [shown, choose] = useChoice(checked, onChange)
  return (
    <label className="checkbox">
      <input type="checkbox" checked={shown} onChange={(event) => choose(event.target.checked)} {...rest} />
      {children}
    </label>
  )
}

/** One choice among a few, all in sight. */
export function Segmented<T extends string>(props: { label: string; value: T; options: Option<T>[]; onChange: (value: T) => void }): ReactNode {
  const name = useId()
  return (
    <div className="segmented" role="radiogroup" aria-label={props.label}>
      {props.options.map((option) => (
        <label key={option.value}>
          <input type="radio" name={name} checked={option.value === props.value} onChange={() => props.onChange(option.value)} />
          <span>{option.label}</span>
        </label>
      ))}
    </div>
  )
}

interface TabsProps<T> {
  label: string
  value: T
  tabs: (Option<T> & { icon?: LucideIcon; badge?: ReactNode })[]
  onChange: (value: T) => void
  /** Shown at the right of the strip. */
  children?: ReactNode
}

/** A strip of tabs; the caller shows the chosen one's content below it. */
export function Tabs<T extends string>({ label, value, tabs, onChange, children }: TabsProps<T>): ReactNode {
  const current = Math.max(0, tabs.findIndex((tab) => tab.value === value))
  const onKeyDown = (event: KeyboardEvent<HTMLElement>): void => {
    const step = { ArrowRight: 1, ArrowLeft: -1 }[event.key]
    const index = (current + (step ?? 0) + tabs.length) % tabs.length
    const next = tabs[index]
    if (!step || !next) return
    onChange(next.value)
    event.currentTarget.querySelectorAll('button')[index]?.focus()
  }
  return (
    <div className="tabs">
      <div role="tablist" aria-label={label} onKeyDown={onKeyDown}>
        {tabs.map((tab, index) => (
          <button key={tab.value} type="button" role="tab" aria-selected={tab.value === value} tabIndex={index === current ? 0 : -1} onClick={() => onChange(tab.value)}>
            {tab.icon && <tab.icon />}
            {tab.label}
            {tab.badge !== undefined && <span className="tab-badge">{tab.badge}</span>}
          </button>
        ))}
      </div>
      {children && <div className="row">{children}</div>}
    </div>
  )
}

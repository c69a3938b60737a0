import { LoaderCircle, type LucideIcon } from 'lucide-react'
import { useId, useState, type ComponentProps, type KeyboardEvent, type ReactNode } from 'react'
import { classes } from './format'
import './controls.css'

interface ButtonProps extends ComponentProps<'button'> {
  kind?: 'plain' | 'primary' | 'quiet' | 'danger'
  icon?: LucideIcon
  busy?: boolean
  small?: boolean
}

export function Button({ kind = 'plain', icon: Icon, busy, small, className, disabled, children, ...rest }: ButtonProps): ReactNode {
  return (
    <button type="button" className={classes('button', kind, small && 'small', className)} disabled={disabled || busy} {...rest}>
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

/** An input that reports its text when the user leaves it or presses Enter; Escape undoes. */
export function CommitInput({ value, onCommit, ...rest }: InputProps & { onCommit: (value: string) => unknown }): ReactNode {
  const [typed, setTyped] = useState<string | null>(null)
  const uncommitted = typed !== null && typed !== value
  const commit = async (): Promise<void> => {
    // Text that is refused stays in the box, to be mended.
    if (uncommitted && (await onCommit(typed)) === false) return
    setTyped((now) => (now === typed ? null : now))
  }
  const onKeyDown = (event: KeyboardEvent): void => {
    if (event.key === 'Enter') void commit()
    if (event.key === 'Escape') setTyped(null)
  }
  return <Input value={typed ?? value} onChange={setTyped} onBlur={() => void commit()} onKeyDown={onKeyDown} data-uncommitted={uncommitted || undefined} {...rest} />
}

/** Whether some CommitInput holds text that has not been taken yet. */
export function hasUncommittedInput(): boolean {
  return document.querySelector('[data-uncommitted]') !== null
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

interface SelectProps<T> extends Omit<ComponentProps<'select'>, 'onChange' | 'value'> {
  value: T
  options: Option<T>[]
  onChange: (value: T) => void
}

export function Select<T extends string>({ options, onChange, ...rest }: SelectProps<T>): ReactNode {
  return (
    <select className="input" onChange={(event) => onChange(event.target.value as T)} {...rest}>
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

/** If onChange gives a promise, the box shows the click at once and follows checked again when that settles. */
export function Checkbox({ checked, onChange, children, ...rest }: CheckboxProps): ReactNode {
  const [pending, setPending] = useState<{ checked: boolean } | null>(null)
  const change = (next: boolean): void => {
    const work = onChange(next)
    if (!(work instanceof Promise)) return
    const click = { checked: next }
    setPending(click)
    void work.finally(() => setPending((now) => (now === click ? null : now)))
  }
  return (
    <label className="checkbox">
      <input type="checkbox" checked={pending?.checked ?? checked} onChange={(event) => change(event.target.checked)} {...rest} />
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

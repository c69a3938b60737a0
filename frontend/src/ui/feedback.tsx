import {
  CircleCheck, CircleDashed, CircleMinus, CircleQuestionMark, CircleX, History, Info, LoaderCircle, TriangleAlert, type LucideIcon,
} from 'lucide-react'
import type { ReactNode } from 'react'
import { CallError, type diag, type ide } from '@/api'
import { classes, sentence } from './format'
import './feedback.css'

export type Tone = 'neutral' | 'accent' | 'pass' | 'fail' | 'warn'

/** The state of a stage, or a verdict. */
export type Standing = ide.State | 'pass' | 'fail'

// Each state has its own shape and word, so none relies on colour.
const looks: Record<Standing, { label: string; icon: LucideIcon; tone: Tone }> = {
  not_run: { label: 'Not run', icon: CircleDashed, tone: 'neutral' },
  running: { label: 'Running', icon: LoaderCircle, tone: 'accent' },
  passed: { label: 'Passed', icon: CircleCheck, tone: 'pass' },
  pass: { label: 'Pass', icon: CircleCheck, tone: 'pass' },
  failed: { label: 'Failed', icon: CircleX, tone: 'fail' },
  fail: { label: 'Fail', icon: CircleX, tone: 'fail' },
  inconclusive: { label: 'Inconclusive', icon: CircleQuestionMark, tone: 'warn' },
  outdated: { label: 'Out of date', icon: History, tone: 'warn' },
  skipped: { label: 'Skipped', icon: CircleMinus, tone: 'neutral' },
}

/** Whatever is not a known state looks inconclusive, never passed. */
export function lookOf(state: Standing): (typeof looks)[Standing] {
  return looks[state] ?? looks.inconclusive
}

/** The icon alone. It is named for screen readers unless text beside it says the same. */
export function StateIcon({ state, decorative }: { state: Standing; decorative?: boolean }): ReactNode {
  const { icon: Icon, label, tone } = lookOf(state)
  const name = decorative ? {} : { role: 'img', 'aria-label': label }
  return <Icon className={classes('toned', `tone-${tone}`, state === 'running' && 'spin')} {...name} />
}

export function StateBadge({ state, children }: { state: Standing; children?: ReactNode }): ReactNode {
  return (
    <Tag tone={lookOf(state).tone}>
      <StateIcon state={state} decorative />
      {children ?? lookOf(state).label}
    </Tag>
  )
}

export function Tag({ tone = 'neutral', children }: { tone?: Tone; children: ReactNode }): ReactNode {
  return <span className={`tag tone-${tone}`}>{children}</span>
}

const toneIcons: Record<Tone, LucideIcon> = { neutral: Info, accent: Info, pass: CircleCheck, fail: CircleX, warn: TriangleAlert }

/** A notice in the flow of a page; as a strip, it spans the page's whole width. */
export function Banner(props: { tone?: Tone; strip?: boolean; actions?: ReactNode; children: ReactNode }): ReactNode {
  const { tone = 'accent' } = props
  const Icon = toneIcons[tone]
  return (
    <div className={classes('banner', `tone-${tone}`, props.strip && 'strip')} role={tone === 'fail' ? 'alert' : 'status'}>
      <Icon className="toned" />
      <div className="grow">{props.children}</div>
      {props.actions && <div className="row banner-actions">{props.actions}</div>}
    </div>
  )
}

/** Says why there is nothing to show, and what to do about it. */
export function Empty(props: { icon?: LucideIcon; title: string; actions?: ReactNode; children?: ReactNode }): ReactNode {
  return (
    <div className="empty">
      {props.icon && <props.icon className="empty-icon" />}
      <h2>{props.title}</h2>
      {props.children && <div className="muted">{props.children}</div>}
      {props.actions && <div className="row">{props.actions}</div>}
    </div>
  )
}

export function Loading({ children = 'Loading…' }: { children?: ReactNode }): ReactNode {
  return (
    <div className="loading" role="status">
      <LoaderCircle className="spin" />
      {children}
    </div>
  )
}

/** A total of 0 is unknown. */
export function ProgressBar({ label, done, total, tone = 'accent' }: { label: string; done: number; total: number; tone?: Tone }): ReactNode {
  const percent = total > 0 ? Math.min(100, (100 * done) / total) : undefined
  return (
    <div className={classes('progress', `tone-${tone}`, percent === undefined && 'unknown')} role="progressbar" aria-label={label} aria-valuenow={percent && Math.round(percent)}>
      <div style={{ width: `${percent ?? 100}%` }} />
    </div>
  )
}

function formatSpan({ file, start }: diag.Span): string {
  return start.line > 0 ? `${file}:${start.line}` : file
}

/** Problems in the user's files. With link, each place is a link. */
export function Diagnostics({ list, link }: { list: diag.Diagnostic[]; link?: (span: diag.Span) => string }): ReactNode {
  return (
    <ul className="diagnostics plain-list">
      {list.map((problem, index) => (
        <li key={index}>
          {problem.severity === 'warning' ? <TriangleAlert className="toned tone-warn" role="img" aria-label="Warning" /> : <CircleX className="toned tone-fail" role="img" aria-label="Error" />}
          <div className="grow">
            <div>
              {problem.message}{' '}
              {problem.span.file && (link ? <a className="mono" href={link(problem.span)}>{formatSpan(problem.span)}</a> : <code className="muted">{formatSpan(problem.span)}</code>)}
            </div>
            {problem.notes && <pre className="muted">{problem.notes.join('\n')}</pre>}
            {problem.hint && <div className="muted">Hint: {problem.hint}</div>}
          </div>
        </li>
      ))}
    </ul>
  )
}

export function ErrorView({ error }: { error: unknown }): ReactNode {
  if (error instanceof CallError && error.diagnostics.length > 0) {
    return <div className="banner tone-fail" role="alert"><Diagnostics list={error.diagnostics} /></div>
  }
  return <Banner tone="fail">{sentence(error instanceof Error ? error.message : String(error))}</Banner>
}

/** Shows the answer of useCall once it is there, and the wait or the error until then. */
export function Loaded<T>({ query, children }: { query: { data: T | undefined; error: unknown }; children: (data: T) => ReactNode }): ReactNode {
  if (query.error) return <div className="padded"><ErrorView error={query.error} /></div>
  return query.data === undefined ? <Loading /> : children(query.data)
}

import { useEffect, useRef, type ReactNode } from 'react'
import type { browse } from '@/api'
import { href, useRun } from '@/shell'
import { classes, Shortened, StateIcon, Table, type Column } from '@/ui'
import './tests.css'

interface SettingsProps {
  settings: browse.Setting[]
  /** Those that it does not hold stand out. */
  unlike?: browse.Setting[]
  className?: string
  none?: string
}

/** Variables with their values. */
export function Settings({ settings, unlike, className, none = 'no command' }: SettingsProps): ReactNode {
  const isNew = ({ name, value }: browse.Setting): boolean => unlike !== undefined && !unlike.some((other) => other.name === name && other.value === value)
  return (
    <div className={classes('tests-settings', className)}>
      {settings.length === 0 && <span className="muted">{none}</span>}
      {settings.map((setting, index) => {
        const text = <>{setting.name && <span className="muted">{setting.name}=</span>}{setting.value || '(an empty line)'}{' '}</>
        return isNew(setting) ? <mark key={index} className="mono">{text}</mark> : <span key={index} className="mono">{text}</span>
      })}
    </div>
  )
}

type Numbered = browse.Step & { number: number }

export function Steps({ steps }: { steps: browse.Step[] }): ReactNode {
  const outdated = useRun('tests')?.outdated
  const whole = useRef<HTMLDivElement>(null)
  useEffect(() => {
    whole.current?.querySelector('.tests-wrong')?.closest('tr')?.scrollIntoView({ block: 'nearest' })
  }, [])
  const move = ({ from, to, edge, action }: Numbered): ReactNode => (
    <div className="tests-move">
      <span>{from === to ? `stays in ${from}` : `${from} → ${to}`}</span>
      {edge && <a className="small ellipsis" title={action} href={href('graph', { edge })}>{edge} {action}</a>}
    </div>
  )
  const observed = ({ answered, wrong, observed: answer, expected }: Numbered): ReactNode => {
    if (!answered && !wrong) return <span className="muted">not run</span>
    return (
      <div className={classes('row top', wrong && 'tests-wrong')}>
        <StateIcon state={wrong ? 'failed' : outdated ? 'outdated' : 'passed'} />
        {answered ? <Settings settings={answer} unlike={wrong ? expected : undefined} className="tone-fail" /> : <b>no answer</b>}
      </div>
    )
  }
  const columns: Column<Numbered>[] = [
    { title: 'Step', width: 40, cell: ({ number }) => number },
    { title: 'Input', cell: ({ input, number }) => <Settings settings={input} unlike={input[0]?.name ? steps[number - 2]?.input : undefined} className="tone-accent" none="no input" /> },
    { title: 'Reference', cell: move },
    { title: 'Expected', cell: (step) => <Settings settings={step.expected} unlike={step.wrong ? step.observed : undefined} className="tone-neutral tests-expected" /> },
    { title: 'Observed', cell: observed },
  ]
  // A test may run a timer out, so a long one is shown only up to a little past its failure.
  const length = Math.max(200, steps.findIndex(({ wrong }) => wrong) + 20)
  return (
    <div ref={whole} className="tests-steps">
      <Shortened list={steps.map((step, index) => ({ ...step, number: index + 1 }))} length={length}>
        {(some) => <Table label="Steps" rows={some} rowKey={({ number }) => String(number)} columns={columns} />}
      </Shortened>
    </div>
  )
}

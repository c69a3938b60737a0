import { CornerDownLeft, Square, StepForward } from 'lucide-react'
import { useEffect, useRef, useState, type ReactNode } from 'react'
import { call, useCall, type ide, type policy } from '@/api'
import { cell, useCell } from '@/cell'
import { ensureSaved, sourceHref, useRun, useStatus } from '@/shell'
import { Button, Card, ErrorView, Flow, Input, plural, Segmented, StateBadge, Table, Tag } from '@/ui'
import { replayPath } from '../simulator/shownPath'
import { ExperimentPlot, FrontPlot, type Comparison } from './ConsolePlots'
import { Value } from './ConsoleValue'

interface Entry {
  project: number
  property: string
  /** What it was asked of: a revision's world model, or the closed loop with that key. */
  basis?: { revision: number } | { key: string | undefined }
  answer?: ide.Evaluation
  comparison?: Comparison
  error?: unknown
}

/** The questions of this session, the newest first. */
const entries = cell<Entry[]>([])

const patterns: [string, string][] = [
  ['P=? [ F goal ]', 'The probability of ever reaching goal, if open choices are made at random.'],
  ['Pmax=? [ F<=50 goal ]', 'The highest probability within 50 steps, whatever is chosen. Pmin is the lowest.'],
  ['P<0.01 [ F goal ]', 'Whether that probability is below 0.01, whatever is chosen.'],
  ['R{"name"}=? [ C<=100 ]', 'The expected reward of that name over 100 steps.'],
  ['P>=1 [ G (ask => F answer) ]', 'Whether every ask is sure to get its answer. Operators nest freely, and a false property comes with a path to replay.'],
  ['multi(Pmax=? [ F goal ], R{"name"}min=? [ C<=100 ])', 'The trade-off between two objectives. On the world model, the plot also shows the deployable policies.'],
  ['NAME=0:10 or NAME=0.1:0.1:0.5', 'As the design, a range plots the property for each value of a constant.'],
]

async function compare(request: ide.EvaluateRequest, signal: AbortSignal): Promise<Comparison> {
  try {
    return { state: 'found', found: await call('Deployable', request, signal) }
  } catch (error) {
    return { state: 'missing', why: signal.aborted ? 'The search was stopped' : (error as Error).message }
  }
}

function Answer({ entry: { project, property, answer, comparison, error }, outdated }: { entry: Entry; outdated: boolean }): ReactNode {
  const { path, experiment, value, on = '' } = answer ?? {}
  return (
    <li>
      <div className="row">
        <div className="grow">
          <code>{property}</code>
          <div className="muted small">{on}</div>
        </div>
        {answer && outdated && <StateBadge state="outdated" />}
        {value && !experiment && !value.front && <Value value={value} outdated={outdated} />}
      </div>
      {path && (
        <div className="row">
          <span className="grow muted small">A path of {plural(path.steps.length - 1, 'step')} shows it. {path.note}</span>
          <Button small icon={StepForward} onClick={() => replayPath({ project, breaks: property, on, path })}>Replay</Button>
        </div>
      )}
      {value?.front && <FrontPlot front={value.front} comparison={comparison} />}
      {experiment && <ExperimentPlot property={property} experiment={experiment} />}
      {error !== undefined && <ErrorView error={error} />}
    </li>
  )
}

export function Console(): ReactNode {
  const { id: project, head } = useStatus().project
  const reference = useRun('reference')
  const run = reference?.result.policy ? reference : null
  const key = run?.result.stages.find(({ id }) => id === 'reference')?.key
  const isOutdated = ({ basis }: Entry): boolean => basis !== undefined && ('revision' in basis ? basis.revision < head : !run || run.outdated || basis.key !== key)
  const [wanted, setWanted] = useState<'loop' | 'world'>('loop')
  const on = run ? wanted : 'world'
  const [property, setProperty] = useState('')
  const [constants, setConstants] = useState('')
  const [busy, setBusy] = useState(false)
  const working = useRef<AbortController>(null)
  useEffect(() => () => working.current?.abort(), [])
  const asked = useCell(entries).filter((entry) => entry.project === project)
  const suggestions = useCall('Form', { project }).data
  const examples = [...(suggestions?.constraints ?? []), ...(suggestions?.objectives ?? [])].map((item) => item.property).filter(Boolean)

  const evaluate = async (text: string): Promise<void> => {
    if (busy || !text.trim()) return
    const { signal } = (working.current = new AbortController())
    const entry: Entry = { project, property: text }
    setBusy(true)
    try {
      await ensureSaved(project)
      entry.basis = on === 'loop' ? { key } : { revision: (await call('Status', { project }, signal)).project.head }
      entry.answer = await call('Evaluate', { project, property: text, ...(on === 'loop' ? { run: run?.id } : { constants }) }, signal)
    } catch (error) {
      entry.error = error
    }
    if (entry.answer?.value.front && on === 'world') entry.comparison = { state: 'searching' }
    if (!signal.aborted) entries.set([entry, ...entries.get()])
    if (entry.comparison) {
      const comparison = await compare({ project, property: text, constants }, signal)
      entries.set(entries.get().map((other) => (other === entry ? { ...entry, comparison } : other)))
    }
    setBusy(false)
  }
  const recallEarlier = (step: number): void => {
    const texts = [...new Set(asked.map((entry) => entry.property))]
    setProperty(texts[Math.min(texts.length - 1, texts.indexOf(property) + step)] ?? '')
  }

  return (
    <Flow label="Console">
      <Card>
        <form className="row" onSubmit={(event) => { event.preventDefault(); void evaluate(property) }}>
          <Input
            mono className="grow" aria-label="Property" placeholder={examples.at(-1) ?? 'P=? [ F "goal" ]'} autoFocus value={property} onChange={setProperty}
            onKeyDown={({ key }) => (key === 'ArrowUp' || key === 'ArrowDown') && recallEarlier(key === 'ArrowUp' ? 1 : -1)}
          />
          {busy && <Button icon={Square} onClick={() => working.current?.abort()}>Stop</Button>}
          <Button type="submit" kind="primary" icon={CornerDownLeft} busy={busy}>Evaluate</Button>
        </form>
        <div className="row wrap">
          {run ? (
            <Segmented label="Evaluate on" value={on} onChange={setWanted} options={[{ value: 'loop', label: `With policy ${run.result.policy?.id}` }, { value: 'world', label: 'World model alone' }]} />
          ) : (
            <span className="muted">On the world model alone, until a run has found a policy.</span>
          )}
          {on === 'world' && <Input mono className="grow" aria-label="Design" placeholder="The first design, or NAME=VALUE, … or a range NAME=FROM:STEP:TO" value={constants} onChange={setConstants} />}
          {on === 'loop' && run?.outdated && <Tag tone="warn">Out of date: this is the model as it was last run</Tag>}
        </div>
      </Card>
      {asked.length > 0 && (
        <Card flush>
          <ol className="plain-list model-answers" aria-label="Answers" aria-live="polite">
            {asked.map((entry, index) => <Answer key={asked.length - index} entry={entry} outdated={isOutdated(entry)} />)}
          </ol>
        </Card>
      )}
      <div className="columns">
        <Card title="How to ask" about={<>A goal is a condition such as <code>x&gt;2</code>, or a label such as <code>&quot;deadlock&quot;</code>.</>}>
          <dl className="stack model-patterns">
            {patterns.map(([pattern, meaning]) => <div key={pattern}><dt><code>{pattern}</code></dt><dd className="muted">{meaning}</dd></div>)}
          </dl>
        </Card>
        {examples.length > 0 && (
          <Card title="From this project" about="Click one to evaluate it.">
            <div className="stack tight">
              {examples.map((example, index) => (
                <button key={index} type="button" className="model-example mono" onClick={() => { setProperty(example); void evaluate(example) }}>{example}</button>
              ))}
            </div>
          </Card>
        )}
      </div>
      {run && <Analyses analyses={run.result.analyses} policy={run.result.policy?.id} outdated={run.outdated} />}
    </Flow>
  )
}

export function Analyses({ analyses = [], policy, outdated }: { analyses?: policy.Analysis[]; policy?: string; outdated: boolean }): ReactNode {
  const files = useCall('Sources', { project: useStatus().project.id }).data?.files
  return analyses.length > 0 && (
    <Card title={<>Analyses {outdated && <Tag tone="warn">Out of date</Tag>}</>} about={`The properties file, evaluated with policy ${policy}. These inform; they decide nothing.`} flush>
      <Table
        label="Analyses" rows={analyses} rowKey={(_, index) => String(index)}
        columns={[
          {
            title: 'Property',
            cell: ({ property, comment, span }) => (
              <>
                {comment && <div>{comment}</div>}
                {files?.[span.file] ? <a href={sourceHref(span.file, span.start.line)}><code>{property}</code></a> : <code>{property}</code>}
              </>
            ),
          },
          { title: 'Value', width: '28%', cell: ({ value, error }) => (value ? <Value value={value} outdated={outdated} /> : <span className="toned tone-warn">Not evaluated: {error}</span>) },
        ]}
      />
    </Card>
  )
}

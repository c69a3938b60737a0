import { Check, CircleDot, History, Minus } from 'lucide-react'
import type { ReactNode } from 'react'
import { useCall, type ide, type pipeline } from '@/api'
import { href, RunButton, setOptions, sourceHref, useProgress, useStatus, whyOutdated } from '@/shell'
import { PinnedNotice } from '@/shell/Notices'
import { pagesOf } from '@/shell/pages'
import { Banner, Button, Card, Diagnostics, Flow, formatCount, formatDuration, formatTime, lookOf, plural, sentence, Stat, StateBadge, StateIcon, Table, Tag, type Column } from '@/ui'
import { Concerns } from './Concerns'
import './overview.css'

export default function Overview(): ReactNode {
  const status = useStatus()
  const progress = useProgress()
  const result = progress ? undefined : status.run?.result
  const stale = status.state === 'outdated' || status.problems.length > 0
  const problems = status.problems.length > 0 ? status.problems : stale ? [] : (result?.diagnostics ?? [])
  return (
    <Flow label="Overview">
      <Verdict status={status} running={progress} />
      {result && !status.run?.withheld && <Concerns status={status} result={result} stale={stale} />}
      {!status.run && status.description && <Card title={status.project.name}><p>{status.description}</p></Card>}
      {status.selection.digest && !progress && !status.read_only && status.stages.some(({ id, state }) => id === 'reference' && state === 'failed') && (
        <Banner tone="warn" actions={<Button small onClick={() => setOptions(status, 'Took the best policy', { policy: null, reason: null })}>Take the best policy</Button>}>
          The policy that was selected{status.selection.design && <> (<code>{status.selection.design}</code>)</>} may no longer be on the front. <a href={href('policies')}>Select another</a>, or let Surety choose.
        </Banner>
      )}
      <PinnedNotice />
      {problems.length > 0 && !progress && (
        <Card title={problems.some(({ severity }) => severity === 'error') ? 'What to mend' : 'Warnings'}>
          <Diagnostics list={problems} link={({ file, start }) => sourceHref(file, start.line, start.column)} />
        </Card>
      )}
      {result && (
        <>
          <Figures result={result} />
          <Claims result={result} stale={stale} />
        </>
      )}
      <Stages status={status} stages={(progress ?? status).stages} />
    </Flow>
  )
}

function Verdict({ status, running }: { status: ide.Status; running: ide.Progress | null }): ReactNode {
  const { run } = status
  const state = running ? 'running' : status.state
  const broken = !running && status.problems.length > 0
  const changed = status.stages.filter((stage) => stage.state === 'outdated').map(({ title }) => title)
  const sentences: Partial<Record<ide.State, string>> = {
    running: running?.stages.find((stage) => stage.state === 'running')?.about ?? 'Keeping the results.',
    not_run: 'Nothing has been shown yet. A run searches for a policy, generates its code, tests it completely and audits the result.',
    outdated: `${run?.result && whyOutdated(run.result)} To be run again: ${changed.join(', ')}.`,
  }
  const current = !running && !broken && state !== 'outdated'
  const concerns = current && !run?.withheld ? (run?.result?.concerns?.length ?? 0) : 0
  const noPolicy = current && !run?.withheld && status.stages.some(({ id, state: now }) => id === 'policies' && (now === 'failed' || now === 'inconclusive'))
  const conflict = useCall('Conflicts', noPolicy && run ? { run: run.id } : null, { fixed: true }).data?.rejected[0]?.conflict
  const stopped = current && !run?.withheld ? status.stages.find((stage) => stage.state === state && state !== 'passed' && state !== 'not_run') : undefined
  const culprit = stopped && pagesOf(status).find((page) => page.stages?.includes(stopped.id))
  // A search explains itself at length; its pages show that better.
  const reasons = current && !noPolicy ? (run?.result?.reasons ?? []).filter((reason) => !run?.summary.includes(reason)) : []
  return (
    <section className={`verdict tone-${lookOf(state).tone}`}>
      <StateIcon state={state} decorative />
      <div className="grow stack tight">
        <h1 className="toned">{broken ? 'The project cannot run' : lookOf(state).label}{concerns > 0 && <span className="verdict-concerns toned tone-warn">, with {plural(concerns, 'concern')}</span>}</h1>
        <p className="verdict-summary">{broken ? 'Its project file has errors, listed below.' : (sentences[state] ?? run?.summary)}</p>
        {reasons.length > 0 && <ul className="verdict-reasons">{reasons.map((reason, index) => <li key={index}>{reason}</li>)}</ul>}
        {conflict && <p>{sentence(conflict.summary)}</p>}
        {run && !running && (
          <p className="muted small">
            <a href={href('history', { tab: 'runs', show: run.id })}>Run {run.id}</a> · {formatTime(run.started)} · from the {run.source}
          </p>
        )}
      </div>
      {conflict && <a className="button primary" href={href('model', { tab: 'conflict' })}>See the conflict</a>}
      {!conflict && culprit && <a className="button primary" href={href(culprit.id)}>Go to {culprit.title}</a>}
      {(state === 'not_run' || state === 'outdated') && <RunButton>{run ? 'Run again' : 'Run now'}</RunButton>}
    </section>
  )
}

function Figures({ result }: { result: pipeline.Result }): ReactNode {
  const { policy, search, world, reference, suite, audits } = result
  const rules = Object.values(result.rules ?? {})
  const targets = Object.values(result.targets ?? {}).filter((target) => target !== null)
  const mutation = Object.values(result.mutation ?? {}).filter((summary) => summary !== null).filter(({ total }) => total > 0)
  const sum = <T,>(list: T[], of: (item: T) => number): number => list.reduce((total, item) => total + of(item), 0)
  const outOf = (part: number, whole: number): ReactNode => <>{formatCount(part)}<span className="muted out-of"> of {formatCount(whole)}</span></>
  if (!reference) return null
  return (
    <div className="stats">
      {policy && <Stat label="Policy" value={policy.id} note={search && `${formatCount(search.policies)} on the front`} />}
      {world && <Stat label="World model" value={formatCount(world.states)} note="states, in this design" />}
      <Stat label={policy ? 'Risk states' : 'States'} value={formatCount(reference.states)} note={reference.states_beyond ? `${formatCount(reference.states_beyond)} beyond the model` : plural(reference.edges, 'edge')} />
      {result.cycle && rules.length > 0 && <Stat label="Rules that hold" value={outOf(rules.filter(({ holds }) => holds).length, rules.length)} note={`in a cycle of ${formatDuration(result.cycle.ms)}`} />}
      {suite && targets.length === 0 && <Stat label="Suite" value={formatCount(suite.tests)} note="tests, none run" />}
      {targets.length > 0 && (
        <Stat label="Tests passed" value={outOf(sum(targets, (t) => t.passed), sum(targets, (t) => t.passed + t.failed + t.not_run))} note={`on ${plural(targets.length, 'target')}`} />
      )}
      {audits && <Stat label="Audits that hold" value={outOf(audits.filter(({ verdict }) => verdict === 'pass').length, audits.length)} note="independent checks" />}
      {mutation.length > 0 && (
        <Stat label="Mutants caught" value={outOf(sum(mutation, (m) => m.killed), sum(mutation, (m) => m.total - m.equivalent))} note={`and ${formatCount(sum(mutation, (m) => m.equivalent))} equivalent`} />
      )}
    </div>
  )
}

function Claims({ result, stale }: { result: pipeline.Result; stale: boolean }): ReactNode {
  const Shown = stale ? History : Check
  return (
    <div className="columns">
      <div className="stack claims-column">
        <Card title={stale ? <>What had been shown <Tag tone="warn">before the change</Tag></> : 'What has been shown'}>
          {result.shown.length === 0 && <p className="muted">Nothing.</p>}
          <ul className="claims plain-list">
            {result.shown.map((claim) => <li key={claim}><Shown className={`toned tone-${stale ? 'warn' : 'pass'}`} />{claim}</li>)}
          </ul>
        </Card>
        <Card title="What has not been shown">
          <ul className="claims plain-list">
            {result.not_shown.map((claim) => <li key={claim}><Minus className="muted" />{claim}</li>)}
          </ul>
        </Card>
      </div>
      {result.assumptions.length > 0 && (
        <Card title="Under which assumptions">
          <ul className="claims plain-list">
            {result.assumptions.map(({ id, text, checked_by }) => (
              <li key={id}>
                <CircleDot className="muted" />
                <span className="grow">{text}</span>
                <Tag tone={checked_by && !stale ? 'pass' : 'neutral'}>{checked_by ? 'Checked' : 'Assumed'}</Tag>
              </li>
            ))}
          </ul>
        </Card>
      )}
    </div>
  )
}

function Stages({ status, stages }: { status: ide.Status; stages: ide.Stage[] }): ReactNode {
  const pages = pagesOf(status)
  const title = (stage: ide.Stage): ReactNode => {
    const page = pages.find((candidate) => candidate.stages?.includes(stage.id))
    return <b>{page ? <a href={href(page.id)}>{stage.title}</a> : stage.title}</b>
  }
  const outcome: Column<ide.Stage> = {
    title: 'Outcome', width: '36%', cell: ({ summary, state }) => <span className={state === 'outdated' ? 'muted' : undefined}>{summary}</span>,
  }
  return (
    <Card title="Stages" flush>
      <Table
        label="Stages" rows={stages} rowKey={({ id }) => id}
        columns={[
          { title: 'Stage', width: 110, cell: title },
          { title: 'State', width: 130, cell: ({ state }) => <StateBadge state={state} /> },
          { title: 'What it does', cell: ({ about }) => <span className="muted">{about}</span> },
          ...(stages.some(({ summary }) => summary) ? [outcome] : []),
        ]}
      />
    </Card>
  )
}

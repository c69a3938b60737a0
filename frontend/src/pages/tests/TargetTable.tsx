import { RefreshCw } from 'lucide-react'
import type { ReactNode } from 'react'
import { call, refresh, useCall, type ide, type pipeline, type target } from '@/api'
import { saveEdit } from '@/saving'
import { href, useIsFixed, useProgress, useRun, useStatus, type StageRun } from '@/shell'
import { attempt, Banner, Button, Card, Checkbox, ErrorView, formatCount, plural, ProgressBar, StateBadge, Table, Tag } from '@/ui'
import { LogButton } from './TargetLog'
import { onScansOnly, standingOf, targets } from './targets'

interface Subject {
  name: string
  about: string
  own?: ide.OwnImplementation
}

/** Every target with its tools, whether it is chosen, and its verdict. */
export function TargetTable({ setup }: { setup: ide.TestSetup }): ReactNode {
  const { kind, project, read_only } = useStatus()
  const fixed = useIsFixed()
  const run = useRun('tests')
  const tools = useCall('Tools', kind === 'machine' || read_only ? null : {}, { fixed: true })
  const subjects: Subject[] = [...setup.implementations.map((own) => ({ name: own.name, about: 'Your own implementation', own })), ...(kind === 'machine' ? [] : targets)]
  const isChosen = ({ name, own }: Subject): boolean => own !== undefined || setup.targets.includes(name)
  const choose = (name: string, wanted: boolean): Promise<boolean> =>
    saveEdit(project.id, `${wanted ? 'Chose' : 'Left out'} the target ${name}`, { kind: 'target', name, value: wanted, all: targets.map((each) => each.name), usual: setup.targets })
  const withdraw = (): void => void attempt(call('WithdrawAgreement', { project: project.id }).then(refresh))

  const nameCell = (subject: Subject): ReactNode => {
    const { name, about, own } = subject
    return (
      <Checkbox checked={isChosen(subject)} disabled={fixed || own !== undefined} onChange={(wanted) => choose(name, wanted)}>
        <b className="tests-target-name">{name}</b> <span className="muted">{about}</span>
      </Checkbox>
    )
  }
  const toolCell = ({ name, own }: Subject): ReactNode => {
    if (read_only) return own ? <code>{own.command}</code> : <Versions tools={run?.result.targets?.[name]?.tools ?? []} />
    if (!own) return !tools.error && <Tools readiness={tools.data?.targets.find((each) => each.name === name)} />
    return (
      <div className="row">
        <code className="ellipsis tests-command" title={own.command}>{own.command}</code>
        {own.agreed ? <Button small onClick={withdraw}>Withdraw agreement</Button> : <Tag tone="warn">Asks before it runs</Tag>}
      </div>
    )
  }
  const analysis = tools.data?.targets.find(({ name }) => name === 'analysis')
  return (
    <>
      {subjects.length > 0 && (
        <Card flush>
          <Table
            label="Targets" rows={subjects} rowKey={({ name }) => name}
            columns={[
              { title: 'Target', cell: nameCell, width: '30%' },
              { title: 'Runs with', cell: toolCell, width: '34%' },
              { title: 'Verdict', cell: (subject) => <Verdict name={subject.name} chosen={isChosen(subject)} run={run} /> },
            ]}
          />
        </Card>
      )}
      {tools.error && <ErrorView error={tools.error} />}
      {tools.data?.install && (
        <Banner tone="warn" actions={<Button small icon={RefreshCw} busy={tools.isFetching} onClick={() => void tools.refetch()}>Look again</Button>}>
          A target whose tool is missing ends inconclusive{analysis && !analysis.ready && ', as do mutation and the hypothesis check without clang++'}. On Debian or Ubuntu, this installs what is missing:
          <pre className="tests-install">{tools.data.install}</pre>
        </Banner>
      )}
      <p className="muted small" hidden={read_only}>
        The same suite can test a program of your own: <a href={href('model', { tab: 'implementations' })}>add an implementation</a>.
      </p>
    </>
  )
}

function Tools({ readiness }: { readiness: target.Readiness | undefined }): ReactNode {
  if (!readiness) return <span className="muted">Looking…</span>
  const missing = readiness.tools.filter(({ found }) => !found)
  if (missing.length > 0) return <div className="row wrap">{missing.map(({ name, problem }) => <span key={name} title={problem}><Tag tone="warn">{name} is missing</Tag></span>)}</div>
  return <Versions tools={readiness.tools} />
}

function Versions({ tools }: { tools: target.Tool[] }): ReactNode {
  const versions = tools.map(({ name, version }) => `${name} ${/\d+(\.\d+)+/.exec(version)?.[0] ?? ''}`.trim())
  return <span className="muted small" title={tools.map(({ version }) => version).join('\n')}>{versions.join(', ')}</span>
}

function Verdict({ name, chosen, run }: { name: string; chosen: boolean; run: StageRun | null }): ReactNode {
  const progress = useProgress()
  if (progress && chosen) {
    const live = progress.tests.find((event) => event.target === name)
    const building = progress.stages.some(({ id, state }) => id === 'tests' && state === 'running')
    return live ? <Arriving event={live} /> : <StateBadge state={building ? 'running' : 'not_run'}>{building ? 'Preparing' : 'Waiting'}</StateBadge>
  }
  const result = run?.result.targets?.[name]
  if (!run || !result) return <StateBadge state="not_run" />
  const count = (verdict: 'passed' | 'failed' | 'not_run', words: string): ReactNode => {
    const text = `${formatCount(result[verdict])} ${words}`
    return result[verdict] > 0 && (onScansOnly(run.result, name) ? <span>{text}</span> : <a href={href('tests', { target: name, verdict })}>{text}</a>)
  }
  return (
    <div className="row number">
      <StateBadge state={standingOf(result.verdict, run.outdated)} />
      <div className="row wrap grow tests-counts">
        {count('failed', 'failed')}
        {count('passed', 'passed')}
        {count('not_run', 'not run')}
        {result.resources && <Resources {...result.resources} />}
      </div>
      <LogButton run={run.id} target={name} />
    </div>
  )
}

function Resources({ luts, flip_flops }: target.Resources): ReactNode {
  return <span className="muted">{plural(luts, 'LUT')}, {plural(flip_flops, 'flip-flop')}</span>
}

function Arriving({ event: { target: name, passed, failed, total } }: { event: pipeline.TestEvent }): ReactNode {
  return (
    <div className="row number tests-arriving">
      <ProgressBar label={`Tests run on ${name}`} done={passed + failed} total={total} tone={failed > 0 ? 'fail' : 'accent'} />
      <span>{formatCount(passed)} of {formatCount(total)} passed{failed > 0 && <b className="toned tone-fail">, {formatCount(failed)} failed</b>}</span>
    </div>
  )
}

import { StepForward } from 'lucide-react'
import { useState, type ReactNode } from 'react'
import { useCall, type pctl, type policy } from '@/api'
import { href, sourceHref, useParam, useStatus } from '@/shell'
import { Button, Card, Empty, Facts, Flow, formatCount, formatNumber, Loaded, plural, Select, sentence, Shortened, Split, Table, Tag, Toolbar, VirtualList, type Tone } from '@/ui'
import { ConflictView } from '../model/ConflictView'
import { pathColumns, rowsOf } from '../simulator/pathRows'
import { replayPath } from '../simulator/shownPath'
import { Constraint } from './Constraint'
import { describeDesign, findPolicy, optionOf, type FrontView } from './front'

const reasons: Record<policy.Reason, { label: string; tone: Tone }> = {
  constraint: { label: 'Breaks a constraint', tone: 'fail' },
  conflict: { label: 'Has a conflict', tone: 'fail' },
  stops_time: { label: 'Stops time', tone: 'fail' },
  undecided: { label: 'Undecided', tone: 'warn' },
  gave_up: { label: 'Search gave up', tone: 'warn' },
  dominated: { label: 'Beaten', tone: 'neutral' },
}

const order = Object.keys(reasons) as policy.Reason[]

const optionsOf = (design: policy.Rejection): string => Object.keys(design.parameters).map((name) => optionOf(design, name)).join(' · ') || describeDesign(design)

/** About so many letters fit on a line of the list. */
const lineLength = 40

export function Rejected({ front }: { front: FrontView }): ReactNode {
  const [filter, setFilter] = useState('')
  const [design, setDesign] = useParam('design')
  const numbered = front.rejected.map((rejection, index) => ({ ...rejection, index }))
  const groups = order.map((reason) => ({ reason, members: numbered.filter((one) => one.reason === reason) })).filter(({ members }) => members.length > 0)
  const listed = groups.filter(({ reason }) => !filter || reason === filter).flatMap(({ members }) => members)
  const at = Math.max(0, listed.findIndex(({ index }) => index + 1 === Number(design)))
  const current = listed[at]
  if (!current) return <Empty title="No design was rejected">Every design that was searched has a policy on the front.</Empty>
  const row = (place: number): ReactNode => {
    const one = listed[place]
    return one && (
      <div className="stack tight grow">
        <span className="policies-design" title={describeDesign(one)}>{optionsOf(one)}</span>
        <span><Tag tone={reasons[one.reason].tone}>{reasons[one.reason].label}{one.dominated_by && ` by ${one.dominated_by}`}</Tag></span>
      </div>
    )
  }
  const list = (
    <>
      <Toolbar>
        <Select
          aria-label="Reason" value={filter} onChange={setFilter}
          options={[{ value: '', label: 'Every reason' }, ...groups.map(({ reason, members }) => ({ value: reason, label: `${reasons[reason].label} (${formatCount(members.length)})` }))]}
        />
      </Toolbar>
      <VirtualList label="Rejected designs" count={listed.length} rowHeight={numbered.some((one) => optionsOf(one).length > lineLength) ? 78 : 58} row={row} selected={at} onSelect={(place) => setDesign((listed[place]?.index ?? 0) + 1)} />
    </>
  )
  return <Split id="policies-rejected" side="left" size={() => Math.min(320, innerWidth * 0.25)} pane={list}><Rejection front={front} index={current.index} /></Split>
}

function Rejection({ front, index }: { front: FrontView; index: number }): ReactNode {
  return (
    <Loaded query={useCall('FrontRejection', { run: front.run, index }, { fixed: true, keep: true })}>
      {(rejection) => {
        const winner = findPolicy(front, rejection.dominated_by)
        return (
          <Flow label="Why it was rejected">
            <Card title={<>{reasons[rejection.reason].label}<Tag tone={rejection.proved ? 'neutral' : 'warn'}>{rejection.proved ? 'Proved for all its policies' : 'As far as searched'}</Tag></>}>
              {!rejection.conflict && <p>{sentence(rejection.summary.replace(/^[a-z]+ /, (word) => word.charAt(0).toUpperCase() + word.slice(1)))}</p>}
              <Facts facts={Object.keys(rejection.parameters).map((name) => [name, optionOf(rejection, name)])} />
            </Card>
            {winner && (
              <Card flush title={<span>Its best policy beside <a href={href('policies', { policy: winner.id })}>{winner.id}</a></span>}>
                <Table
                  label="Objectives" rows={front.objectives} rowKey={({ name }) => name}
                  columns={[
                    { title: 'Objective', cell: ({ name, maximise }) => <>{name} <span className="muted">({maximise ? 'more' : 'less'} is better)</span></> },
                    { title: 'This design', align: 'right', cell: ({ name }) => formatNumber(rejection.objectives?.[name], 7) },
                    { title: winner.id, align: 'right', cell: ({ name }) => formatNumber(winner.objectives[name], 7) },
                  ]}
                />
              </Card>
            )}
            {rejection.violations?.map((violation) => <Violation key={violation.id} front={front} design={describeDesign(rejection)} violation={violation} />)}
            {rejection.stall && <Stall stall={rejection.stall} />}
            <ConflictView rejection={rejection} />
          </Flow>
        )
      }}
    </Loaded>
  )
}

function Stall({ stall: { path, loop, origins } }: { stall: policy.Stall }): ReactNode {
  const steps = (list: string[]): ReactNode => <ol className="conflict-path mono">{list.map((step, at) => <li key={at}>{step}</li>)}</ol>
  return (
    <>
      <Card title="The loop" about="The supervisor can repeat these steps for ever, and the world never moves again.">
        {steps(loop)}
        <p className="row wrap">{origins.map(({ action, file, line }) => <a key={`${file}:${line}`} className="mono" href={sourceHref(file, line)}>[{action}] line {line}</a>)}</p>
      </Card>
      {path.length > 0 && <Card title="How the loop is reached">{steps(path)}</Card>}
    </>
  )
}

function Violation({ front, design, violation }: { front: FrontView; design: string; violation: policy.Violation }): ReactNode {
  const constraint = front.constraints.find(({ id }) => id === violation.id)
  return (
    <>
      {constraint && (
        <Card about={violation.unavoidable ? 'Every policy of this design breaks it.' : 'As measured on the policy that came closest.'} title={`Constraint ${violation.id}`}>
          <Constraint constraint={constraint} check={violation} />
          {constraint.text && <code className="muted policies-measure">{constraint.property}</code>}
        </Card>
      )}
      {violation.path && <Path id={violation.id} design={design} path={violation.path} />}
    </>
  )
}

function Path({ id, design, path }: { id: string; design: string; path: pctl.Path }): ReactNode {
  const project = useStatus().project.id
  return (
    <Card
      flush title={`How ${id} is broken`} about={`${sentence(path.note)} ${plural(path.steps.length - 1, 'step')}, with probability ${formatNumber(path.probability)}.`}
      actions={<Button small icon={StepForward} onClick={() => replayPath({ project, breaks: id, on: design, path })}>Replay</Button>}
    >
      <Shortened list={rowsOf(path)} length={200}>
        {(some) => <Table label={`The path that breaks ${id}`} rows={some} rowKey={({ number }) => String(number)} columns={pathColumns} />}
      </Shortened>
    </Card>
  )
}

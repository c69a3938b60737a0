import { Download, Scale, StepForward } from 'lucide-react'
import type { ReactNode } from 'react'
import { saveFile, type artefact, type ide, type pipeline, type rules } from '@/api'
import { Readings, useGraph } from '@/graph'
import { href, RunGate, type StageRun } from '@/shell'
import { attempt, Banner, Button, Card, Empty, Facts, Flow, formatCount, formatDuration, Loaded, Page, plural, Shortened, Stat, Table } from '@/ui'
import { showValue, traceFile } from '../simulator/signals'
import { rulesOf, RuleStanding } from './standing'

export default function Rules(): ReactNode {
  return (
    <Page title="Rules" about="What the supervisor does for every sequence of inputs in range, even where the world model is wrong." fill>
      <RunGate stage="rules" what="its rules">{(run) => (run.result.cycle ? <Proved run={run} cycle={run.result.cycle} /> : <NotCyclic />)}</RunGate>
    </Page>
  )
}

const editing = (label: string): ReactNode => <a className="button" href={href('model', { tab: 'requirements' })}>{label}</a>

function NotCyclic(): ReactNode {
  return (
    <Empty icon={Scale} title="This supervisor is not cyclic" actions={editing('Go to the requirements')}>
      A rule, such as “an open stop channel switches the drive off”, speaks of scans. Give the supervisor a cycle, and Surety proves its rules.
    </Empty>
  )
}

function Proved({ run, cycle }: { run: StageRun; cycle: pipeline.CycleSummary }): ReactNode {
  const all = rulesOf(run.result)
  return (
    <Loaded query={useGraph(run.id)}>
      {(graph) => (
        <Flow label="Rules">
          <div className="stats">
            {!cycle.endless && <Stat label="Rules that hold" value={`${all.filter(({ holds }) => holds).length} of ${all.length}`} note="for every sequence of inputs" />}
            <Stat label="Cycle" value={formatDuration(cycle.ms)} note="from one scan to the next" />
            {!cycle.endless && <Stat label="Longest scan" value={plural(cycle.max_steps, 'step')} note="whatever the inputs" />}
          </div>
          {cycle.endless && (
            <Card title="A scan may not end">
              <Banner tone="fail">The last of these scans does not end, so no rule was proved. Let one of its steps hand over the turn, or make them settle.</Banner>
              <Sequence graph={graph} name="endless" scans={cycle.endless} />
            </Card>
          )}
          {all.length === 0 && !cycle.endless && <Empty icon={Scale} title="The project has no rules" actions={editing('Add a rule')}>Only the ending of every scan was proved.</Empty>}
          {all.map((rule) => <Rule key={rule.id} graph={graph} rule={rule} cycle={cycle.ms} outdated={run.outdated} />)}
        </Flow>
      )}
    </Loaded>
  )
}

function Rule({ graph, rule, cycle, outdated }: { graph: ide.Graph; rule: rules.Outcome; cycle: number; outdated: boolean }): ReactNode {
  const { id, text, when, then, within, response_scans, response_ms, vacuous, trivial, sequence } = rule
  const response = response_scans > 0 ? <b>{plural(response_scans, 'scan')}, {formatDuration(response_ms)}</b> : 'None: no number of scans would make it hold'
  return (
    <div role="group" aria-label={`Rule ${id}`}>
      <Card title={<span>{id} {text}</span>} actions={<RuleStanding rule={rule} outdated={outdated} />}>
        <Facts
          facts={[
            ['When', <code key="when">{when}</code>],
            ['Then', <code key="then">{then}</code>],
            ['Required within', `${plural(within, 'scan')}, ${formatDuration(within * cycle)}`],
            ['Response', !vacuous && !trivial && response],
          ]}
        />
        {vacuous && <Banner tone="warn">Its condition never holds{within > 1 && ` for ${plural(within, 'scan')} in a row`}, so the rule says nothing about this supervisor.</Banner>}
        {trivial && <Banner tone="warn">It would hold whatever the supervisor did.</Banner>}
        {sequence && (
          <>
            <p>A shortest sequence that breaks it has {plural(sequence.length, 'scan')} from a reset.</p>
            <Sequence graph={graph} name={id} scans={sequence}>
              <a className="button primary" href={href('simulator', { rule: id, step: sequence.length })}><StepForward />Open in the simulator</a>
            </Sequence>
          </>
        )}
      </Card>
    </div>
  )
}

/** Scans in a row with the same inputs share a line, which names only what has changed. */
function Sequence({ graph, name, scans, children }: { graph: ide.Graph; name: string; scans: artefact.Valuation[]; children?: ReactNode }): ReactNode {
  const changesAt = (index: number): ide.TraceStep['readings'] =>
    graph.inputs.filter((input) => scans[index]?.[input.name] !== scans[index - 1]?.[input.name]).map((input) => ({ name: input.name, value: showValue(input, scans[index]?.[input.name] ?? 0) }))
  const starts = [...scans.keys()].filter((index) => index === 0 || changesAt(index).length > 0)
  const lines = starts.map((start, at) => ({ start, end: starts[at + 1] ?? scans.length }))
  const save = (): Promise<boolean> => attempt(saveFile(`${name}.csv`, traceFile(graph, scans.map((input) => ({ input, times: 1 })))))
  return (
    <>
      <Shortened list={lines} length={12}>
        {(some) => (
          <Table
            label={`The sequence of ${name}`} rows={some} rowKey={({ start }) => String(start)}
            columns={[
              { title: 'Scan', width: 110, cell: ({ start, end }) => formatCount(start + 1) + (end > start + 1 ? ` to ${formatCount(end)}` : '') },
              { title: 'Inputs, then what changes', cell: ({ start }) => <Readings list={changesAt(start)} none="None" /> },
            ]}
          />
        )}
      </Shortened>
      <div className="row">{children}<Button icon={Download} onClick={save}>Save as a trace</Button></div>
    </>
  )
}

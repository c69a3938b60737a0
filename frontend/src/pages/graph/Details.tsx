// The inspector: the whole graph, a state or an edge.
import { ArrowRight, Focus } from 'lucide-react'
import type { ReactNode } from 'react'
import type { ide } from '@/api'
import { beyondMeans, BeyondTag, Guard, Meanings, Phases, Readings, type Selection } from '@/graph'
import { edgeName } from '@/graph/figure'
import { phaseChanges } from '@/graph/parts'
import { phaseLooks, phaseLooksOf, PhaseTag } from '@/graph/phases'
import { kindMeans, primed, showEffect } from '@/graph/Reaction'
import { href, setParams, type StageRun } from '@/shell'
import { Banner, Button, Empty, Facts, formatCount, Inspector, plural, Section, Shortened, Tag } from '@/ui'
import { EdgeLinks, Tests } from './EdgeLinks'
import { extensions } from './overlays'
import { Blame } from './Uncovered'

interface DetailsProps {
  run: StageRun
  graph: ide.Graph
  onSelect: (selection: Selection) => void
}

export function Details({ selection, ...props }: DetailsProps & { selection: Selection }): ReactNode {
  const { run, graph, onSelect } = props
  if (!selection) return <Whole run={run} graph={graph} />
  const state = selection.kind === 'state' ? graph.states.find(({ id }) => id === selection.id) : undefined
  const edge = selection.kind === 'edge' ? graph.edges.find(({ id }) => id === selection.id) : undefined
  const title = edge ? <><span className="graph-title">{edgeName(edge)}</span><Tag>edge {edge.id}</Tag></>
    : state ? <>State {state.id}{state.id === graph.initial && <Tag>initial</Tag>}</> : 'Not found'
  return (
    <Inspector key={`${selection.kind} ${selection.id}`} title={title} onClose={() => onSelect(null)}>
      {(state ?? edge)?.beyond && <p className="muted small"><BeyondTag /> {beyondMeans}</p>}
      {state && <StateDetails {...props} state={state} />}
      {edge && <EdgeDetails {...props} edge={edge} />}
      {state || edge
        ? extensions.map(({ Panel }, index) => Panel && <Panel key={index} run={run} graph={graph} selection={selection} />)
        : <Empty title={`There is no ${selection.kind} ${selection.id}`}>The address may come from another run or policy.</Empty>}
    </Inspector>
  )
}

function counted(items: { beyond?: boolean }[]): string {
  const beyond = items.filter((item) => item.beyond).length
  return formatCount(items.length) + (beyond > 0 ? `, ${formatCount(beyond)} of them beyond the model` : '')
}

function Whole({ run: { id: run, result }, graph }: { run: StageRun; graph: ide.Graph }): ReactNode {
  const lookOf = phaseLooksOf(graph)
  const phases = graph.states.flatMap((state) => state.phases)
  const legend = phaseLooks.map((look) => ({ look, names: [...new Set(phases.filter((phase) => lookOf(phase) === look).map(({ name }) => name))] })).filter(({ names }) => names.length > 0)
  const keys: [string, string][] = [['← ↑ → ↓', 'Select; with Shift, pan'], ['+ − 0', 'Zoom in, zoom out, fit'], ['Enter', 'Focus on a state']]
  return (
    <Inspector title={result.policy ? 'The supervisor' : 'The machine'}>
      <Facts
        facts={[
          ['Policy', result.policy && <a href={href('policies', { policy: result.policy.id })}>{result.policy.id}</a>],
          [graph.factors.length > 0 ? 'Risk states' : 'States', counted(graph.states)],
          ['Edges', counted(graph.edges)],
          ['Cycle', graph.cycle && `${graph.cycle.ms} ms, with at most ${plural(graph.cycle.max_steps, 'step')} a scan`],
          ['Uncovered', graph.uncovered.length > 0 && <a href={href('graph', { view: 'table', rows: 'uncovered' })}>Inputs in {plural(new Set(graph.uncovered.map(({ state }) => state)).size, 'state')}</a>],
          [graph.plain ? 'Inputs' : 'Input classes', result.reference && formatCount(result.reference.classes)],
        ]}
      />
      <Meanings run={run} title="Factors" names={graph.factors.map(({ name }) => name)} />
      {legend.length > 0 && (
        <Section title="Phases">
          <div className="graph-pairs">
            {legend.map(({ look, names }) => <div key={look.meaning}><span><PhaseTag look={look}>{names.length > 3 ? 'others' : names.join(', ')}</PhaseTag></span>{look.meaning}</div>)}
          </div>
        </Section>
      )}
      <Otherwise graph={graph} />
      <Meanings run={run} title="Sensors and commands" names={[...graph.inputs, ...graph.outputs, ...graph.memory].map(({ name }) => name)} />
      <Section title="Getting around">
        <p className="muted">Click a state or an edge for its details. Drag to pan, scroll to zoom, and double-click a state to focus on it.</p>
        <div className="graph-pairs muted">{keys.map(([key, does]) => <div key={key}><span><kbd>{key}</kbd></span>{does}</div>)}</div>
      </Section>
    </Inspector>
  )
}

export function Otherwise({ graph: { plain, otherwise, cycle, fault } }: { graph: ide.Graph }): ReactNode {
  const nothing = cycle ? 'holds its outputs' : 'sends no command'
  return !plain && (
    <Section title="On any other input">
      <p>It stays in its state and {otherwise.length > 0 ? <>sends <Readings list={otherwise} /></> : nothing}.</p>
      {fault && <p>An input outside its range leads to the <a href={href('graph', { state: fault.state })}>fault state</a>, from every state.</p>}
    </Section>
  )
}

function FaultState({ fault: { command, recover } }: { fault: ide.GraphFault }): ReactNode {
  return (
    <>
      <p>The supervisor enters it from any state on an uncovered input, an input outside its range or an illegal state code. The last two have no edge in the graph.</p>
      <Section title="While it lasts"><Readings list={command} /></Section>
      <Section title="It ends">{recover ? <>When all inputs are in range and <Guard text={recover} /></> : 'Only with a reset.'}</Section>
    </>
  )
}

function EdgeList({ title, edges, onSelect }: { title: string; edges: ide.GraphEdge[]; onSelect: DetailsProps['onSelect'] }): ReactNode {
  return edges.length > 0 && (
    <Section title={title}>
      <Shortened list={edges} length={8}>
        {(some) => (
          <div>
            {some.map((edge) => (
              <button key={edge.id} type="button" className="graph-choice" onClick={() => onSelect({ kind: 'edge', id: edge.id })}>
                <code className="grow">{edgeName(edge)}</code>
                {edge.beyond && <BeyondTag short />}
                <span className="muted small graph-ends">{edge.from} → {edge.to}</span>
              </button>
            ))}
          </div>
        )}
      </Shortened>
    </Section>
  )
}

function StateDetails({ run, graph, state, onSelect }: DetailsProps & { state: ide.GraphState }): ReactNode {
  const uncovered = graph.uncovered.filter((gap) => gap.state === state.id)
  return (
    <>
      <Phases graph={graph} state={state} />
      {state.id === graph.fault?.state && <FaultState fault={graph.fault} />}
      <Meanings run={run.id} title="Factors" names={state.phases.map(({ factor }) => factor)} />
      <div><Button small icon={Focus} onClick={() => setParams({ focus: state.id, factor: null })}>Focus on its neighbourhood</Button></div>
      <EdgeList title="Edges out" edges={graph.edges.filter(({ from }) => from === state.id)} onSelect={onSelect} />
      <EdgeList title="Edges in" edges={graph.edges.filter(({ from, to }) => to === state.id && from !== to)} onSelect={onSelect} />
      {uncovered.length > 0 && (
        <Section title="Uncovered inputs">
          <Shortened list={uncovered} length={3}>{(some) => some.map((gap, index) => <div key={index} className="stack tight"><Guard text={gap.text} /><Blame uncovered={gap} /></div>)}</Shortened>
        </Section>
      )}
      {state.id !== graph.fault?.state && <Otherwise graph={graph} />}
      <Tests run={run.id} item={{ kind: 'state', id: state.id }} />
    </>
  )
}

function EdgeDetails({ run, graph, edge, onSelect }: DetailsProps & { edge: ide.GraphEdge }): ReactNode {
  const end = (id: string): ReactNode => <Button small aria-label={`State ${id}`} onClick={() => onSelect({ kind: 'state', id })}>{id}</Button>
  const lookOf = phaseLooksOf(graph)
  return (
    <>
      <div className="row wrap">
        {end(edge.from)}<ArrowRight className="muted" aria-label="to" role="img" />{end(edge.to)}
        {phaseChanges(graph, edge).map(({ before, after }) => <PhaseTag key={after.factor} look={lookOf(after)}>{after.factor} {before.name} → {after.name}</PhaseTag>)}
      </div>
      {edge.kind && <Banner tone="neutral">{kindMeans[edge.kind]}</Banner>}
      <Meanings run={run.id} title="Hazard" names={edge.factors} />
      <Section title={graph.plain ? 'Input' : 'Guard'}>{graph.plain ? <Readings list={[{ name: '', value: edge.guard }]} /> : <Guard text={edge.guard} />}</Section>
      <Section title={graph.plain ? 'Output' : 'Command'}><Readings list={edge.command} none={graph.cycle ? 'None; the outputs are held' : undefined} /></Section>
      {edge.updates.length > 0 && <Section title="Updates"><Readings list={primed(edge)} /></Section>}
      {graph.cycle && <p className="muted">{edge.ends_scan ? 'The scan ends with this step.' : 'The scan goes on after this step.'}</p>}
      <EdgeLinks run={run} edge={edge} />
      <EdgeList title="On the same arrow" edges={graph.edges.filter((other) => other !== edge && other.from === edge.from && other.to === edge.to)} onSelect={onSelect} />
      {!graph.plain && <EdgeList title="The same reaction in other states" edges={graph.edges.filter((other) => other.from !== edge.from && other.action === edge.action && showEffect(other) === showEffect(edge))} onSelect={onSelect} />}
    </>
  )
}

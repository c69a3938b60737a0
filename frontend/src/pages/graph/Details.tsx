// The inspector: the whole graph, a state or an edge.
import { ArrowRight, Focus } from 'lucide-react'
import type { ReactNode } from 'react'
import type { ide } from '@/api'
import { Guard, Meanings, Phases, Readings, type Selection } from '@/graph'
import { edgeName } from '@/graph/figure'
import { phaseLooks, phaseLooksOf, PhaseTag } from '@/graph/phases'
import { href, setParams, type StageRun } from '@/shell'
import { Button, Empty, Facts, formatCount, Inspector, Section, Shortened, Tag } from '@/ui'
import { EdgeLinks, Tests } from './EdgeLinks'
import { extensions } from './overlays'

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
      {state && <StateDetails {...props} state={state} />}
      {edge && <EdgeDetails {...props} edge={edge} />}
      {state || edge
        ? extensions.map(({ Panel }, index) => Panel && <Panel key={index} run={run} graph={graph} selection={selection} />)
        : <Empty title={`There is no ${selection.kind} ${selection.id}`}>The address may come from another run or policy.</Empty>}
    </Inspector>
  )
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
          [graph.factors.length > 0 ? 'Risk states' : 'States', formatCount(graph.states.length)],
          ['Edges', formatCount(graph.edges.length)],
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
      <Meanings run={run} title="Sensors and commands" names={[...graph.inputs, ...graph.outputs].map(({ name }) => name)} />
      <Section title="Getting around">
        <p className="muted">Click a state or an edge for its details. Drag to pan, scroll to zoom, and double-click a state to focus on it.</p>
        <div className="graph-pairs muted">{keys.map(([key, does]) => <div key={key}><span><kbd>{key}</kbd></span>{does}</div>)}</div>
      </Section>
    </Inspector>
  )
}

function Otherwise({ graph }: { graph: ide.Graph }): ReactNode {
  return !graph.plain && (
    <Section title="On any other input">
      <p>It stays in its state and sends {graph.otherwise.length > 0 ? <Readings list={graph.otherwise} /> : 'no command'}.</p>
    </Section>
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
                <span className="muted small">{edge.from} → {edge.to}</span>
              </button>
            ))}
          </div>
        )}
      </Shortened>
    </Section>
  )
}

function StateDetails({ run, graph, state, onSelect }: DetailsProps & { state: ide.GraphState }): ReactNode {
  return (
    <>
      <Phases graph={graph} state={state} />
      <Meanings run={run.id} title="Factors" names={state.phases.map(({ factor }) => factor)} />
      <div><Button small icon={Focus} onClick={() => setParams({ focus: state.id, factor: null })}>Focus on its neighbourhood</Button></div>
      <EdgeList title="Edges out" edges={graph.edges.filter(({ from }) => from === state.id)} onSelect={onSelect} />
      <EdgeList title="Edges in" edges={graph.edges.filter(({ from, to }) => to === state.id && from !== to)} onSelect={onSelect} />
      <Otherwise graph={graph} />
      <Tests run={run.id} item={{ kind: 'state', id: state.id }} />
    </>
  )
}

function EdgeDetails({ run, graph, edge, onSelect }: DetailsProps & { edge: ide.GraphEdge }): ReactNode {
  const end = (id: string): ReactNode => <Button small aria-label={`State ${id}`} onClick={() => onSelect({ kind: 'state', id })}>{id}</Button>
  const [from, to] = [edge.from, edge.to].map((wanted) => graph.states.find(({ id }) => id === wanted))
  const lookOf = phaseLooksOf(graph)
  const changes = (to?.phases ?? []).flatMap((after) => (from?.phases ?? []).filter(({ factor, value }) => factor === after.factor && value !== after.value).map((before) => ({ before, after })))
  return (
    <>
      <div className="row wrap">
        {end(edge.from)}<ArrowRight className="muted" aria-label="to" role="img" />{end(edge.to)}
        {changes.map(({ before, after }) => <PhaseTag key={after.factor} look={lookOf(after)}>{after.factor} {before.name} → {after.name}</PhaseTag>)}
      </div>
      <Meanings run={run.id} title="Hazard" names={edge.factors} />
      <Section title={graph.plain ? 'Input' : 'Guard'}>{graph.plain ? <Readings list={[{ name: '', value: edge.guard }]} /> : <Guard text={edge.guard} />}</Section>
      <Section title={graph.plain ? 'Output' : 'Command'}><Readings list={edge.command} /></Section>
      <EdgeLinks run={run} edge={edge} />
      <EdgeList title="On the same arrow" edges={graph.edges.filter((other) => other !== edge && other.from === edge.from && other.to === edge.to)} onSelect={onSelect} />
    </>
  )
}

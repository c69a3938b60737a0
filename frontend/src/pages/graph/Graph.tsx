import { Download, FileCode, FileImage, Play, Search, X } from 'lucide-react'
import { useDeferredValue, useMemo, useRef, useState, type KeyboardEvent, type ReactNode } from 'react'
import { call, saveDownload, type ide } from '@/api'
import { Legend, RiskGraph, useGraph, useTrace, type Selection, type TraceSource } from '@/graph'
import { concerning, neighbourhood } from '@/graph/parts'
import { traceEmphasis } from '@/graph/PathGraph'
import { sameItem } from '@/graph/types'
import { href, RunGate, setParams, useAddress, useCommands, useStatus, type StageRun } from '@/shell'
import { attempt, Banner, Button, formatCount, IconButton, Input, Loaded, Menu, Page, plural, Segmented, Select, sentence, Split, Toolbar } from '@/ui'
import { Details } from './Details'
import { exportPNG, exportSVG } from './exportPicture'
import { GraphTable } from './GraphTable'
import { useOverlays } from './overlays'
import { search } from './search'
import './graphPage.css'

export default function GraphPage(): ReactNode {
  const about = useStatus().kind === 'machine' ? 'The machine that implementations are tested against.' : 'The supervisor as risk states, and what it does between them.'
  return (
    <Page title="Graph" about={about} fill>
      <RunGate stage="reference" file="reference.dot" also={['suite', 'tests', 'mutation']} what="the graph of risk states">{(run) => <Loader key={run.id} run={run} />}</RunGate>
    </Page>
  )
}

function Loader({ run }: { run: StageRun }): ReactNode {
  return <Loaded query={useGraph(run.id)}>{(graph) => <Explorer run={run} graph={graph} />}</Loaded>
}

function select(selection: Selection): void {
  setParams({ state: null, edge: null, ...(selection && { [selection.kind]: selection.id }) })
}

const widestFocus = 3

function Explorer({ run, graph }: { run: StageRun; graph: ide.Graph }): ReactNode {
  const { params } = useAddress()
  const param = (name: string): string | undefined => params.get(name) ?? undefined
  const [state, edge, centre] = [param('state'), param('edge'), graph.states.find(({ id }) => id === param('focus'))?.id]
  const selection = useMemo((): Selection => (edge ? { kind: 'edge', id: edge } : state ? { kind: 'state', id: state } : null), [state, edge])
  const factor = graph.factors.find(({ name }) => name === param('factor'))?.name
  const steps = Math.min(widestFocus, Math.max(1, Math.round(Number(param('steps'))) || 1))
  const asTable = param('view') === 'table'
  const labels = param('labels') === 'hashes' && !graph.plain ? 'hashes' : 'actions'
  const filtered = useMemo(() => (factor ? concerning(graph, factor) : graph), [graph, factor])
  const inView = useMemo(() => (centre ? neighbourhood(filtered, [centre], { steps }) : filtered), [filtered, centre, steps])

  const [query, setQuery] = useState('')
  const settledQuery = useDeferredValue(query)
  const matches = useMemo(() => search(inView, settledQuery), [inView, settledQuery])
  const onSearchKey = (event: KeyboardEvent): void => {
    if (event.key === 'Escape') setQuery('')
    if (event.key !== 'Enter') return
    const items = search(inView, query)?.items ?? []
    const at = items.findIndex((item) => sameItem(item, selection))
    select(items.at(event.shiftKey ? Math.max(at, 0) - 1 : (at + 1) % items.length) ?? selection)
  }

  const overlays = useOverlays(run, graph)
  const overlay = overlays.find(({ id }) => id === param('overlay'))
  const source = param('test') || param('counterexample') ? { test: param('test'), target: param('target'), counterexample: param('counterexample') } : null
  const trace = useTrace(run.id, source)
  const traced = useMemo(() => trace.data && traceEmphasis(graph, trace.data), [graph, trace.data])

  const picture = useRef<SVGSVGElement>(null)
  const searchBox = useRef<HTMLInputElement>(null)
  const name = `${useStatus().project.name} graph`
  const drawn = (): SVGSVGElement => {
    if (!picture.current) throw new Error('Show the graph first, then export it.')
    return picture.current
  }
  const exports = [
    { format: 'SVG', icon: FileImage, run: () => exportSVG(drawn(), name) },
    { format: 'PNG', icon: FileImage, run: () => exportPNG(drawn(), name) },
    { format: 'DOT', icon: FileCode, run: async () => saveDownload({ ...(await call('DownloadRunFile', { run: run.id, name: 'reference.dot' })), name: `${name}.dot` }) },
  ]
  useCommands([
    { id: 'graph.search', title: 'Search the graph', icon: Search, keys: 'Mod+F', run: () => searchBox.current?.select() },
    ...exports.map(({ format, ...command }) => ({ id: `graph.export.${format}`, title: `Export the graph as ${format}`, ...command })),
    ...overlays.map(({ id, title }) => ({ id: `graph.overlay.${id}`, title: `Overlay on the graph: ${title}`, run: () => setParams({ overlay: id }) })),
  ])

  return (
    <>
      <Toolbar>
        <Segmented label="View" value={asTable ? 'table' : ''} onChange={(view) => setParams({ view })} options={[{ value: '', label: 'Graph' }, { value: 'table', label: 'Table' }]} />
        <div className="graph-search">
          <Search />
          <Input ref={searchBox} aria-label="Search states and edges" placeholder="State, phase, action, guard" value={query} onChange={setQuery} onKeyDown={onSearchKey} />
          <span className="muted small" role="status">{matches && `${formatCount(matches.items.length)} found`}</span>
        </div>
        {graph.factors.length > 0 && (
          <Select
            aria-label="Filter by factor" value={factor ?? ''} onChange={(chosen) => setParams({ factor: chosen, focus: null })}
            options={[{ value: '', label: 'All factors' }, ...graph.factors.map((option) => ({ value: option.name, label: `Only ${option.name}` }))]}
          />
        )}
        <Select
          aria-label="Overlay" value={overlay?.id ?? ''} onChange={(chosen) => setParams({ overlay: chosen })}
          options={[{ value: '', label: 'No overlay' }, ...overlays.map(({ id, title }) => ({ value: id, label: title }))]}
        />
        {!graph.plain && (
          <Select
            aria-label="Edge labels" value={labels} onChange={(chosen) => setParams({ labels: chosen === 'hashes' ? chosen : null })}
            options={[{ value: 'actions', label: 'Action names' }, { value: 'hashes', label: 'a:h(i)/h(o)' }]}
          />
        )}
        <span className="grow" />
        <Menu label="Export" text="Export" icon={Download} items={exports.filter(({ format }) => !asTable || format === 'DOT').map((item) => ({ label: item.format, icon: item.icon, run: () => void attempt(item.run) }))} />
      </Toolbar>
      <Split id="graph" side="right" size={330} pane={<Details run={run} graph={graph} selection={selection} onSelect={select} />}>
        {trace.error && <Banner tone="fail" strip>{sentence(trace.error.message)}</Banner>}
        {asTable ? (
          <GraphTable graph={graph} shown={inView} matches={matches} labels={labels} overlay={overlay} selection={selection} onSelect={select} />
        ) : (
          <RiskGraph
            graph={filtered} label="Risk-state graph" labels={labels} focus={centre ? { state: centre, steps } : null} picture={picture}
            {...traced} marks={overlay?.marks ?? traced?.marks} matches={matches}
            selection={selection} onSelect={select} onOpen={(id) => setParams({ focus: id })}
          />
        )}
        {(centre || factor) && <Narrowed graph={graph} shown={inView} centre={centre} factor={factor} steps={steps} />}
        {source && trace.data && <PathStrip source={source} trace={trace.data} />}
        {overlay && <Legend marks={overlay.legend}>{overlay.summary}</Legend>}
      </Split>
    </>
  )
}

function Narrowed({ graph, shown, centre, factor, steps }: { graph: ide.Graph; shown: ide.Graph; centre?: string; factor?: string; steps: number }): ReactNode {
  const reaches = Array.from({ length: widestFocus }, (_, index) => ({ value: String(index + 1), label: plural(index + 1, 'step') }))
  const actions = (
    <>
      {centre && <Segmented label="Reach" value={String(steps)} options={reaches} onChange={(chosen) => setParams({ steps: chosen })} />}
      <Button small icon={X} onClick={() => setParams({ focus: null, steps: null, factor: null })}>Show all</Button>
    </>
  )
  return (
    <Legend actions={actions}>
      <b>{[centre && `Around ${centre}`, factor && `Edges of ${factor}`].filter(Boolean).join(', ')}:</b>{' '}
      {formatCount(shown.states.length)} of {plural(graph.states.length, 'state')}, {formatCount(shown.edges.length)} of {plural(graph.edges.length, 'edge')}.
    </Legend>
  )
}

function PathStrip({ source: { test, target, counterexample }, trace: { steps, failure } }: { source: TraceSource; trace: ide.Trace }): ReactNode {
  const idle = steps.filter(({ edge }) => !edge).length
  const actions = (
    <>
      <a className="button small" href={href('simulator', { test, target, counterexample })}><Play />Replay</a>
      <IconButton icon={X} label="Hide the path" small onClick={() => setParams({ test: null, target: null, counterexample: null })} />
    </>
  )
  return (
    <Legend actions={actions}>
      <b>{test ? `Test ${test}` : `Counterexample for ${counterexample}`}:</b> {plural(steps.length, 'step')}
      {idle > 0 && `, ${formatCount(idle)} of them on no edge`}.{failure && ` It fails on ${failure.target} at ${failure.step > 0 ? `step ${failure.step}` : 'the reset'}.`}
    </Legend>
  )
}

import { Download, FileCode, FileImage, Search } from 'lucide-react'
import { useMemo, useRef, type KeyboardEvent, type ReactNode } from 'react'
import { call, saveDownload, type ide } from '@/api'
import { Legend, RiskGraph, useGraph, useTrace, type Marks, type Selection } from '@/graph'
import { concerning, neighbourhood, reached, type Ids } from '@/graph/parts'
import { traceEmphasis } from '@/graph/PathGraph'
import { byFactor } from '@/graph/projection'
import { sameItem } from '@/graph/types'
import { RunGate, setParams, useAddress, useCommands, useStatus, type StageRun } from '@/shell'
import { attempt, Banner, formatCount, Input, Loaded, Menu, Page, Segmented, Select, sentence, Split, Toolbar } from '@/ui'
import { Details } from './Details'
import { exportPNG, exportSVG } from './exportPicture'
import { GraphTable } from './GraphTable'
import { useOverlays } from './overlays'
import { useSearch } from './search'
import { Situations } from './Situations'
import { BeyondStrip, Narrowed, PathStrip, SearchStrip, widestFocus } from './Strips'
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

const searchHelp = 'A word finds names and descriptions. A condition such as dist<1500 finds the edges that can fire under it; with a prime, as in drive\'=off, those that set it.'

function viewsOf({ plain, factors }: ide.Graph): { value: string; label: string }[] {
  return [
    { value: '', label: 'Graph' },
    ...(factors.length > 1 ? [{ value: 'factor', label: 'By factor' }] : []),
    ...(plain ? [] : [{ value: 'situations', label: 'Situations' }]),
    { value: 'table', label: 'Table' },
  ]
}

/** What an overlay warns of stays in view, also where it lies beyond the model. */
const alarming = (marks: Marks['states'] = {}): string[] => Object.keys(marks).filter((id) => marks[id]?.tone === 'fail' || marks[id]?.tone === 'warn')

function Explorer({ run, graph }: { run: StageRun; graph: ide.Graph }): ReactNode {
  const { params } = useAddress()
  const param = (name: string): string | undefined => params.get(name) ?? undefined
  const [state, edge, centre] = [param('state'), param('edge'), graph.states.find(({ id }) => id === param('focus'))?.id]
  const selection = useMemo((): Selection => (edge ? { kind: 'edge', id: edge } : state ? { kind: 'state', id: state } : null), [state, edge])
  const views = viewsOf(graph)
  const view = views.find(({ value }) => value === param('view'))?.value ?? ''
  const isDrawn = view === '' || view === 'factor'
  const factor = graph.factors.find(({ name }) => name === param('factor'))?.name ?? (view === 'factor' ? graph.factors[0]?.name : undefined)
  const steps = Math.min(widestFocus, Math.max(1, Math.round(Number(param('steps'))) || 1))
  const labels = param('labels') === 'hashes' && !graph.plain ? 'hashes' : 'actions'
  const overlays = useOverlays(run, graph)
  const overlay = overlays.find(({ id }) => id === param('overlay'))

  const beyond = params.has('beyond')
  const alarms = JSON.stringify([alarming(overlay?.marks.states), alarming(overlay?.marks.edges)])
  const urgent = useMemo(() => JSON.parse(alarms) as Ids, [alarms])
  const filtered = useMemo(() => (factor ? concerning(graph, factor) : graph), [graph, factor])
  const shown = useMemo(() => (beyond ? filtered : reached(filtered, urgent)), [filtered, beyond, urgent])
  const inView = useMemo(() => (centre ? neighbourhood(shown.states.some(({ id }) => id === centre) ? shown : filtered, [centre], { steps }) : shown), [shown, filtered, centre, steps])
  const projection = useMemo(() => (view === 'factor' && factor ? byFactor(beyond ? graph : reached(graph), factor) : null), [view, graph, beyond, factor])

  const { query, setQuery, matches, error: searchError, current } = useSearch(run.id, centre ? inView : filtered)
  const onSearchKey = async ({ key, shiftKey }: KeyboardEvent): Promise<void> => {
    if (key === 'Escape') setQuery('')
    if (key !== 'Enter') return
    const items = (await current())?.items ?? []
    const at = items.findIndex((item) => sameItem(item, selection))
    select(items.at(shiftKey ? Math.max(at, 0) - 1 : (at + 1) % items.length) ?? selection)
  }
  const foundEdges = useMemo(() => inView.edges.filter(({ id }) => matches?.edges.has(id) ?? true), [inView, matches])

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
        <Segmented label="View" value={view} onChange={(chosen) => setParams({ view: chosen })} options={views} />
        <div className="graph-search">
          <Search />
          <Input ref={searchBox} aria-label="Search states and edges" placeholder="A word or a condition" title={searchHelp} value={query} onChange={setQuery} onKeyDown={(event) => void attempt(onSearchKey(event))} />
          <span className="muted small" role="status">{matches && `${formatCount(matches.items.length)} found`}</span>
        </div>
        {graph.factors.length > 0 && (
          <Select
            aria-label="Filter by factor" value={factor ?? ''} onChange={(chosen) => setParams({ factor: chosen, focus: null })}
            options={[...(projection ? [] : [{ value: '', label: 'All factors' }]), ...graph.factors.map((option) => ({ value: option.name, label: `Only ${option.name}` }))]}
          />
        )}
        <Select
          disabled={view === 'factor' || view === 'situations'} aria-label="Overlay" value={overlay?.id ?? ''} onChange={(chosen) => setParams({ overlay: chosen })}
          options={[{ value: '', label: 'No overlay' }, ...overlays.map(({ id, title }) => ({ value: id, label: title }))]}
        />
        {!graph.plain && view !== 'situations' && (
          <Select
            aria-label="Edge labels" value={labels} onChange={(chosen) => setParams({ labels: chosen === 'hashes' ? chosen : null })}
            options={[{ value: 'actions', label: 'Action names' }, { value: 'hashes', label: 'a:h(i)/h(o)' }]}
          />
        )}
        <span className="grow" />
        <Menu label="Export" text="Export" icon={Download} items={exports.filter(({ format }) => isDrawn || format === 'DOT').map((item) => ({ label: item.format, icon: item.icon, run: () => void attempt(item.run) }))} />
      </Toolbar>
      <Split id="graph" side="right" size={() => Math.min(330, innerWidth * 0.27)} pane={(isDrawn || selection) && <Details run={run} graph={graph} selection={selection} onSelect={select} />}>
        {[trace.error, searchError].map((error, index) => error && <Banner key={index} tone="fail" strip>{sentence(error.message)}</Banner>)}
        {view === 'table' && <GraphTable graph={graph} shown={inView} matches={matches} labels={labels} overlay={overlay} selection={selection} onSelect={select} />}
        {view === 'situations' && <Situations graph={graph} edges={foundEdges} selection={selection} onSelect={select} />}
        {projection && (
          <RiskGraph
            graph={projection.graph} label={`The phases of ${factor}`} labels={labels} beyond picture={picture} matches={matches && projection.imagesOf(matches)}
            selection={projection.imageOf(selection)} onSelect={select}
          />
        )}
        {view === '' && (
          <RiskGraph
            graph={filtered} label="Risk-state graph" labels={labels} beyond={beyond || inView.states.some((state) => state.id === centre && state.beyond)} urgent={urgent}
            focus={centre ? { state: centre, steps } : null} picture={picture} {...traced} marks={overlay?.marks ?? traced?.marks} matches={matches}
            selection={selection} onSelect={select} onOpen={(id) => setParams({ focus: id })}
          />
        )}
        {matches && <SearchStrip graph={graph} matches={matches} beyondShown={beyond} />}
        {projection ? <Legend><b>What it does about {factor},</b> whatever the other factors do.</Legend>
          : (centre || factor) && <Narrowed graph={graph} shown={inView} centre={centre} factor={factor} steps={steps} />}
        {source && trace.data && <PathStrip source={source} trace={trace.data} />}
        {overlay && (view === '' || view === 'table') && <Legend marks={overlay.legend}>{overlay.summary}</Legend>}
        <BeyondStrip graph={graph} shown={beyond} />
      </Split>
    </>
  )
}

// The walk through the edges, one at a time.
import { ArrowDown, ArrowUp, Check, Spline } from 'lucide-react'
import { useEffect, useEffectEvent, useRef, useState, type ReactNode } from 'react'
import type { ide, review } from '@/api'
import { beyondMeans, BeyondTag, RiskGraph, useGraph } from '@/graph'
import { indexOf } from '@/graph/parts'
import { kindMeans } from '@/graph/Reaction'
import { ThreadCounts } from '@/review/Note'
import { Discussion, EdgeStanding, MarkButton } from '@/review/ReviewPanel'
import { awaitsRun, threadOf, useAddEntry } from '@/review/useReview'
import { edgeLook } from '@/review/words'
import { go, href, useParam } from '@/shell'
import { attempt, Banner, Button, Empty, formatCount, IconButton, Loaded, ProgressBar, Section, Split, Toolbar, VirtualList } from '@/ui'
import { EdgeFacts } from './EdgeFacts'
import { reviewedMarks } from './marks'

export function Edges({ whole }: { whole: ide.Review }): ReactNode {
  const { edges } = whole
  const [asked, setAsked] = useParam('edge')
  // The first edge left stays in view when it is marked, also from another tab.
  const [first] = useState(() => edges.find(({ reviewed }) => !reviewed)?.id)
  const index = Math.max(0, edges.findIndex(({ id }) => id === (asked ?? first)))
  const edge = edges[index]
  if (!edge) {
    return <Empty icon={Spline} title="No edges to review" actions={<a className="button" href={href('overview')}>See why</a>}>This run has no graph of risk states.</Empty>
  }
  const unknown = asked !== null && asked !== edge.id
  const done = awaitsRun(whole) ? 0 : edges.length - whole.edges_left
  const list = (
    <>
      <div className="stack tight review-progress">
        <span><b className="number">{formatCount(done)} of {formatCount(edges.length)}</b> edges {awaitsRun(whole) ? 'have a valid review' : 'reviewed'}</span>
        <ProgressBar label="Edges reviewed" done={done} total={edges.length} tone="pass" />
      </div>
      <VirtualList
        label="Edges" count={edges.length} selected={unknown ? null : index} onSelect={(at) => setAsked(edges[at]?.id ?? null)}
        row={(at) => <EdgeRow whole={whole} edge={edges[at] as review.EdgeStatus} />}
      />
    </>
  )
  const walk = (
    <Split id="review-graph" side="right" size={() => Math.max(240, innerWidth / 2 - 280)} pane={<Map whole={whole} edge={edge.id} onSelect={setAsked} />}>
      <Walk whole={whole} edge={edge} index={index} show={setAsked} />
    </Split>
  )
  const missing = (
    <Empty icon={Spline} title={`There is no edge ${asked}`} actions={<Button onClick={() => setAsked(null)}>Go to the first edge left</Button>}>The address may come from another run or policy.</Empty>
  )
  return <Split id="review-edges" side="left" size={() => Math.min(248, innerWidth * 0.195)} pane={list}>{unknown ? missing : walk}</Split>
}

function useDrawnEdge(whole: ide.Review, id: string): ide.GraphEdge | undefined {
  const graph = useGraph(whole.run).data
  return graph && indexOf(graph).edges.get(id)
}

function EdgeRow({ whole, edge }: { whole: ide.Review; edge: review.EdgeStatus }): ReactNode {
  const { icon: Icon, label, tone } = edgeLook(whole, edge)
  const drawn = useDrawnEdge(whole, edge.id)
  const name = drawn?.label ?? edge.edge?.action
  return (
    <>
      <Icon className={`toned tone-${tone}`} role="img" aria-label={label} />
      <span className="muted number review-edge-id">{edge.id}</span>
      <span className="grow ellipsis" title={name}>{name}</span>
      {drawn?.beyond && <BeyondTag short />}
      <ThreadCounts thread={threadOf(whole, edge)} />
    </>
  )
}

function Map({ whole, edge, onSelect }: { whole: ide.Review; edge: string; onSelect: (edge: string) => void }): ReactNode {
  return (
    <Loaded query={useGraph(whole.run)}>
      {(graph) => (
        <RiskGraph
          graph={graph} label="Where the edge lies" selection={{ kind: 'edge', id: edge }} marks={reviewedMarks(whole)}
          onSelect={(chosen) => chosen && (chosen.kind === 'edge' ? onSelect(chosen.id) : go(href('graph', { state: chosen.id })))}
        />
      )}
    </Loaded>
  )
}

/** Answers single letters, unless they are typed into something. */
function useLetterKeys(actions: Record<string, () => unknown>): void {
  const onKeyDown = useEffectEvent((event: KeyboardEvent) => {
    const action = actions[event.key.toLowerCase()]
    const elsewhere = (event.target as Element).closest('input, textarea, select, dialog, [role=menu]')
    // A key that is held down must not mark edges that nobody saw.
    if (!action || elsewhere || event.repeat || event.ctrlKey || event.metaKey || event.altKey) return
    event.preventDefault()
    action()
  })
  useEffect(() => {
    addEventListener('keydown', onKeyDown)
    return () => removeEventListener('keydown', onKeyDown)
  }, [])
}

interface WalkProps {
  whole: ide.Review
  edge: review.EdgeStatus
  index: number
  show: (edge: string) => void
}

function Walk({ whole, edge, index, show }: WalkProps): ReactNode {
  const add = useAddEntry()
  const body = useRef<HTMLDivElement>(null)
  const marking = useRef(false)
  const drawn = useDrawnEdge(whole, edge.id)
  const name = drawn?.label ?? edge.edge?.action
  const { edges } = whole
  const step = (by: number): void => show(edges.at((index + by) % edges.length)?.id ?? edge.id)
  const nextLeft = [...edges.slice(index + 1), ...edges.slice(0, index)].find(({ reviewed }) => !reviewed)
  const markable = !edge.reviewed && !awaitsRun(whole)
  const goOn = async (): Promise<void> => {
    if (marking.current) return
    marking.current = true
    await attempt(async () => (!markable || (await add({ type: 'mark', subject: edge }))) && nextLeft && show(nextLeft.id))
    marking.current = false
  }
  useLetterKeys({ r: goOn, j: () => step(1), k: () => step(-1), c: () => body.current?.querySelector('textarea')?.focus() })
  return (
    <div className="fill inspector">
      <Toolbar>
        <h2 className="grow ellipsis review-edge-title" title={name}><span className="muted">Edge {edge.id}</span> {name}</h2>
        <IconButton icon={ArrowUp} repeatable label="Previous edge" onClick={() => step(-1)} />
        <IconButton icon={ArrowDown} repeatable label="Next edge" onClick={() => step(1)} />
        <Button kind="primary" icon={markable ? Check : undefined} disabled={!markable && !nextLeft} onClick={() => void goOn()}>
          {markable ? 'Reviewed, go on' : 'Go to one left'}
        </Button>
      </Toolbar>
      <div ref={body} className="scroll padded stack" tabIndex={0} role="group" aria-label={`Edge ${edge.id}`}>
        {whole.edges_left === 0 && !awaitsRun(whole) && (
          <Banner tone="pass" actions={<a className="button small" href={href('review', { tab: 'sign-off' })}>Go to sign-off</a>}>Every edge has been reviewed.</Banner>
        )}
        {drawn?.beyond && <p className="muted small"><BeyondTag /> {beyondMeans}</p>}
        {drawn?.kind && <p>{kindMeans[drawn.kind]}</p>}
        {edge.edge && <EdgeFacts edge={edge.edge} before={edge.reviewed ? undefined : edge.mark?.item.edge} />}
        <a className="small" href={href('graph', { edge: edge.id })}>See its command in the model, its code and its tests</a>
        <Section title="Review">
          <div className="stack review-panel">
            <div className="row wrap"><EdgeStanding whole={whole} edge={edge} />{edge.reviewed && <MarkButton whole={whole} edge={edge} />}</div>
            <Discussion whole={whole} subject={edge} />
          </div>
        </Section>
      </div>
      <p className="row wrap small muted review-keys">
        <span><kbd>R</kbd> reviewed, go on</span><span><kbd>J</kbd> next</span><span><kbd>K</kbd> previous</span><span><kbd>C</kbd> comment</span>
      </p>
    </div>
  )
}

import { FunnelX, MousePointerClick } from 'lucide-react'
import { useRef, useState, type ReactNode } from 'react'
import { call, useCall, type browse } from '@/api'
import { useGraph } from '@/graph'
import { setParams, useAddress, type StageRun } from '@/shell'
import { attempt, Button, CommitInput, Empty, formatCount, Loaded, plural, Select, Split, Tag, Toolbar, VirtualList } from '@/ui'
import { onScansOnly, subjectsOf } from './targets'
import { kindTitles, standings, TestIcon, TestView } from './TestView'

/** As browse.PageSize. */
const pageSize = 200
// Browsers cut an element off at some 17 million pixels, so longer lists come in parts.
const partSize = 500_000
const mostEdgesListed = 500

export function TestList({ run }: { run: StageRun }): ReactNode {
  const { params } = useAddress()
  const given = (name: string): string | undefined => params.get(name) ?? undefined
  const filter = { target: given('target'), verdict: given('verdict'), kind: given('kind'), edge: given('edge') } as browse.Filter
  const first = useCall('ListTests', { run: run.id, filter, page: 0 }, { fixed: true })
  const counterexample = given('counterexample')
  const test = given('test') ?? (counterexample ? undefined : first.data?.rows[0]?.id)
  const list = (
    <Loaded query={first}>
      {({ count }) => (count > 0 ? <Rows key={JSON.stringify(filter)} run={run.id} filter={filter} count={count} test={test} /> : <p className="muted padded">No test matches these filters.</p>)}
    </Loaded>
  )
  return (
    <>
      <Filters run={run} filter={filter} count={first.data?.count} />
      <Split id="tests" side="left" size={() => Math.min(300, innerWidth * 0.2)} pane={list}>
        {test || counterexample ? (
          <TestView run={run} test={test ?? ''} target={test ? filter.target : counterexample} />
        ) : (
          first.data && <Empty icon={MousePointerClick} title="No test to show">Change or clear the filters.</Empty>
        )}
      </Split>
    </>
  )
}

const choose = (test: string | undefined): void => setParams({ tab: 'list', test, counterexample: null })

function Filters({ run, filter, count }: { run: StageRun; filter: browse.Filter; count: number | undefined }): ReactNode {
  const edges = useGraph(run.id).data?.edges ?? []
  const { suite } = run.result
  const kinds: browse.Kind[] = [...(suite?.boundary_tests ? (['method', 'boundary'] as const) : []), ...(suite?.possible_in_world === undefined ? [] : (['possible', 'robustness'] as const))]
  const narrow = (change: Record<string, string | null>): void => setParams({ ...change, tab: 'list', test: null, counterexample: null })
  const select = (name: keyof browse.Filter, label: string, options: { value: string; label: string }[]): ReactNode => (
    <Select aria-label={label} value={filter[name] ?? ''} options={[{ value: '', label: `Any ${label.toLowerCase()}` }, ...options]} onChange={(value) => narrow({ [name]: value })} />
  )
  const filtered = Object.values(filter).some(Boolean)
  return (
    <div className="tests-filters">
      <Toolbar>
        {select('verdict', 'Verdict', (['failed', 'passed', 'not_run'] as const).map((value) => ({ value, label: standings[value].title })))}
        {select('target', 'Target', subjectsOf(run.result).filter((name) => !onScansOnly(run.result, name)).map((value) => ({ value, label: value })))}
        {kinds.length > 0 && select('kind', 'Kind', kinds.map((value) => ({ value, label: kindTitles[value].title })))}
        {edges.length > mostEdgesListed
          ? <CommitInput aria-label="Edge" placeholder="Edge, as e7" size={11} value={filter.edge ?? ''} onCommit={(text) => narrow({ edge: text.trim().replace(/^(?=\d)/, 'e') })} />
          : select('edge', 'Edge', edges.map(({ id, from, to, label, beyond }) => ({ value: id, label: `${id}: ${from} → ${to}, ${label}${beyond ? ' (beyond the model)' : ''}` })))}
        {filtered && <Button kind="quiet" icon={FunnelX} onClick={() => narrow({ verdict: null, target: null, kind: null, edge: null })}>Clear</Button>}
        <span className="muted number grow" role="status">{count !== undefined && `${filtered ? `${formatCount(count)} of ` : ''}${plural(suite?.tests ?? count, 'test')}`}</span>
        <CommitInput aria-label="Go to test" placeholder="Go to t7" size={9} value="" onCommit={(text) => text.trim() && choose(text.trim().replace(/^(?=\d)/, 't'))} />
      </Toolbar>
    </div>
  )
}

interface RowsProps {
  run: number
  filter: browse.Filter
  count: number
  test: string | undefined
}

function Rows({ run, filter, count, test }: RowsProps): ReactNode {
  // The list follows the keys at once; the address follows when the test's id is known.
  const [picked, setPicked] = useState<{ position: number; test?: string } | null>(null)
  const [part, setPart] = useState<number | null>(null)
  const isPicked = picked !== null && (picked.test === undefined || picked.test === test)
  const found = useCall('TestPosition', test && !isPicked ? { run, filter, test } : null, { fixed: true }).data
  const position = isPicked ? picked.position : (found ?? -1)
  const offset = (part ?? Math.floor(Math.max(0, position) / partSize)) * partSize
  const latest = useRef(0)
  const pick = async (next: number): Promise<void> => {
    latest.current = next
    setPicked({ position: next })
    setPart(null)
    const { rows } = await call('ListTests', { run, filter, page: Math.floor(next / pageSize) })
    const id = rows[next % pageSize]?.id
    if (latest.current !== next) return
    setPicked({ position: next, test: id })
    choose(id)
  }
  const parts = Array.from({ length: Math.ceil(count / partSize) }, (_, index) => ({
    value: String(index), label: `${formatCount(index * partSize + 1)} to ${formatCount(Math.min(count, (index + 1) * partSize))}`,
  }))
  const shown = Math.min(partSize, count - offset)
  return (
    <>
      {parts.length > 1 && <Toolbar><Select aria-label="Part of the list" value={String(offset / partSize)} options={parts} onChange={(value) => setPart(Number(value))} /></Toolbar>}
      <VirtualList
        label="Tests" count={shown} selected={position >= offset && position < offset + shown ? position - offset : null}
        onSelect={(index) => void attempt(pick(offset + index))} row={(index) => <Row run={run} filter={filter} position={offset + index} />}
      />
    </>
  )
}

function Row({ run, filter, position }: { run: number; filter: browse.Filter; position: number }): ReactNode {
  const page = useCall('ListTests', { run, filter, page: Math.floor(position / pageSize) }, { fixed: true })
  const row = page.data?.rows[position % pageSize]
  if (!row) return <span className="muted">{page.error ? 'This test cannot be read.' : '…'}</span>
  return (
    <>
      <TestIcon standing={row.standing} />
      <b className="number tests-id">{row.id}</b>
      <span className="muted small ellipsis grow">{row.path.length > 1 ? row.path.join(' → ') : `stays in ${row.path[0]}`}</span>
      {row.kinds.includes('boundary') && <Tag>boundary</Tag>}
    </>
  )
}

import { Bug, X } from 'lucide-react'
import type { ReactNode } from 'react'
import type { browse, mutation } from '@/api'
import { RunButton, setParams, useAddress, useRun, type StageRun } from '@/shell'
import { Banner, Button, Empty, formatCount, Loaded, lookOf, Select, Split, StateBadge, Toolbar, VirtualList } from '@/ui'
import { standingOf } from '../tests/targets'
import { changeOf, operatorTitle, outcomes } from './marks'
import { MutantView } from './MutantView'

interface MutantsProps {
  run: StageRun
  target: string
  /** Those that share the language. */
  targets: string[]
  faults: { data: browse.Fault[] | undefined; error: unknown }
  /** Those of the chosen outcome and operator. */
  admitted: browse.Fault[]
  mutant: browse.Fault | undefined
  text: string | undefined
}

export function Mutants({ run, target, targets, faults, admitted, mutant, text }: MutantsProps): ReactNode {
  const { params } = useAddress()
  const summary = run.result.mutation?.[target]
  const outdated = useRun('mutation')?.outdated ?? run.outdated
  const title = target === 'cpp' ? 'Mutants' : 'Seeded faults'
  const line = Number(params.get('line'))
  const onLine = admitted.filter((fault) => fault.start.line === line && fault.file === params.get('file'))
  const listed = onLine.length > 0 ? onLine : admitted
  const select = (index: number): void => setParams({ mutant: listed[index]?.id, target, edge: null, ...(onLine.length === 0 && { file: listed[index]?.file, line: null }) })
  const details = mutant && <MutantView mutant={mutant} target={target} text={text} onClose={() => setParams({ mutant: null })} />
  return (
    <section className="fill" aria-label={title}>
      <Toolbar>
        <h2>{title}</h2>
        {targets.length > 1 && <Select aria-label="Target" value={target} options={targets.map((value) => ({ value, label: value }))} onChange={(name) => setParams({ target: name, mutant: null })} />}
        <span className="grow" />
        {onLine.length > 0 && <Button small icon={X} title="Show those of every line" onClick={() => setParams({ line: null })}>Only line {line}</Button>}
        {summary ? <StateBadge state={standingOf(summary.verdict, outdated)} /> : <StateBadge state="not_run">Not checked</StateBadge>}
      </Toolbar>
      {!summary ? <NotMutated run={run} target={target} /> : (
        <Loaded query={faults}>
          {(all) => (
            <Split id="mutant" side="bottom" size={290} pane={details}>
              {!mutant && <p className="muted small code-summary">{capitalised(summary.summary.split('\n')[0] ?? '')}</p>}
              {params.has('mutant') && !mutant && <Banner tone="warn" strip>This run has no mutant {params.get('mutant')}.</Banner>}
              {all.length > 0 && <Filters all={all} />}
              {all.length > 0 && listed.length === 0 && <p className="muted padded">None matches these filters.</p>}
              <VirtualList label={title} count={listed.length} selected={mutant && listed.indexOf(mutant)} onSelect={select} row={(index) => <Row fault={listed[index] as browse.Fault} />} />
            </Split>
          )}
        </Loaded>
      )}
    </section>
  )
}

const capitalised = (text: string): string => text.charAt(0).toUpperCase() + text.slice(1).replace(/\.?$/, '.')

function NotMutated({ run: { result }, target }: { run: StageRun; target: string }): ReactNode {
  const verdict = result.targets?.[target]?.verdict
  if (result.options.no_mutation) return <Empty icon={Bug} title="Mutation was not asked for">Tick “With mutation” on the Tests page, and run again.</Empty>
  if (verdict && verdict !== 'pass') return <Empty icon={Bug} title="Not mutated">Faults are put only into code that passes its tests, and {target} did not.</Empty>
  return <Empty icon={Bug} title="Not mutated yet" actions={<RunButton>Run now</RunButton>}>The run ended before this stage.</Empty>
}

function Filters({ all }: { all: browse.Fault[] }): ReactNode {
  const { params } = useAddress()
  const counted = (value: string, title: string, admits: (fault: browse.Fault) => boolean | undefined): { value: string; label: string } => (
    { value, label: `${title} (${formatCount(all.filter(admits).length)})` }
  )
  const byOutcome = [
    counted('', 'Any outcome', () => true),
    ...(Object.keys(outcomes) as mutation.Outcome[]).map((value) => counted(value, outcomes[value].title, ({ outcome }) => outcome === value)),
    ...(all.some(({ boundary }) => boundary) ? [counted('boundary', 'Killed by boundary tests only', ({ boundary }) => boundary)] : []),
  ]
  const byOperator = [...new Set(all.map(({ operator }) => operator))].sort().map((value) => counted(value, operatorTitle(value), ({ operator }) => operator === value))
  return (
    <div className="code-filters">
      <Select aria-label="Outcome" value={params.get('outcome') ?? ''} options={byOutcome} onChange={(outcome) => setParams({ outcome, mutant: null })} />
      <Select aria-label="Operator" value={params.get('operator') ?? ''} options={[{ value: '', label: 'Any operator' }, ...byOperator]} onChange={(operator) => setParams({ operator, mutant: null })} />
    </div>
  )
}

function Row({ fault }: { fault: browse.Fault }): ReactNode {
  const { title, tone, state } = outcomes[fault.outcome]
  const { icon: Icon } = lookOf(state)
  const [before, change, after] = changeOf(fault)
  return (
    <>
      <Icon className={`toned tone-${tone}`} role="img" aria-label={title} />
      <span className="muted small number code-line">{fault.start.line}</span>
      {fault.description ? <span className="ellipsis grow" title={fault.description}>{fault.description}</span> : (
        <span className="ellipsis grow mono" title={change}><span className="muted">{before}</span> <b>{change}</b> <span className="muted">{after}</span></span>
      )}
    </>
  )
}

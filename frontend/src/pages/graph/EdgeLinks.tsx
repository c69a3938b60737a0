// Where an edge comes from, and what has checked it.
import type { ReactNode } from 'react'
import { useCall, type ide } from '@/api'
import type { Item } from '@/graph/types'
import { href, sourceHref, useAddress, type StageRun } from '@/shell'
import { ErrorView, Facts, formatCount, Loaded, plural, Section, Shortened, StateIcon, Tag, type Tone } from '@/ui'
import { changeOf } from '../code/marks'

export function EdgeLinks({ run, edge }: { run: StageRun; edge: ide.GraphEdge }): ReactNode {
  return (
    <Loaded query={useCall('EdgeLinks', { run: run.id, edge: edge.id }, { fixed: true })}>
      {(links) => (
        <>
          {links.commands.length > 0 && (
            <Section title="In the model">
              <Shortened list={links.commands} length={2}>{(some) => some.map((command, index) => <Command key={index} command={command} />)}</Shortened>
            </Section>
          )}
          {links.requirements.length > 0 && (
            <Section title="Requirements">
              <div className="row wrap">{links.requirements.map((id) => <Tag key={id}>{id}</Tag>)}</div>
            </Section>
          )}
          {links.code.length > 0 && (
            <Section title="In the generated code">
              {links.code.map(({ file, first, last }) => <div key={file}><a className="mono" href={href('code', { file, line: first })}>{file}:{first}{last > first && `–${last}`}</a></div>)}
            </Section>
          )}
          <Tests run={run.id} item={{ kind: 'edge', id: edge.id }} />
          {run.result.policy && <Mutants links={links} ran={run.result.mutation !== undefined} />}
        </>
      )}
    </Loaded>
  )
}

function Command({ command: { file, line, factor, mode, text } }: { command: ide.EdgeLinkCommand }): ReactNode {
  return (
    <div className="stack tight">
      {(factor || mode) && <Facts facts={[['Factor', factor], ['Mode', mode]]} />}
      {file && <div><a className="mono" href={sourceHref(file, line)}>{file}:{line}</a></div>}
      {text && <pre className="graph-command">{text}</pre>}
    </div>
  )
}

export function Tests({ run, item: { kind, id } }: { run: number; item: Item }): ReactNode {
  const { data, error } = useCall('GraphCoverage', { run }, { fixed: true })
  const view = Object.fromEntries(useAddress().params)
  const tally = (kind === 'edge' ? data?.edges : data?.states)?.[id]
  if (error) return <ErrorView error={error} />
  if (!data?.tests || !tally) return <Section title="Tests"><span className="muted">{data ? 'There is no suite to show.' : 'Reading the suite…'}</span></Section>
  const count = `${formatCount(tally.tests)} of ${plural(data.tests, 'test')}`
  return (
    <Section title="Tests">
      <p>{kind === 'edge' ? <>Taken by <a href={href('tests', { edge: id })}>{count}</a></> : `Reached by ${count}`}{tally.tests > 0 && ':'}</p>
      <div className="row wrap">
        {tally.sample.map((test) => <a key={test} className="mono" title="Show its path" href={href('graph', { ...view, test, target: null, counterexample: null })}>{test}</a>)}
        {tally.tests > tally.sample.length && <span className="muted">…</span>}
      </div>
      {tally.failed > 0 && (
        <div className="row wrap">
          <Tag tone="fail">{plural(tally.failed, 'fails', 'fail')} here</Tag>
          {tally.failures.map(({ test, target }) => <a key={test} className="mono" title={`Fails on ${target}`} href={href('tests', { test, target })}>{test}</a>)}
        </div>
      )}
    </Section>
  )
}

const outcomes: [string, Tone][] = [['survived', 'fail'], ['killed', 'pass'], ['equivalent', 'neutral']]

function Mutants({ links: { mutants, faults }, ran }: { links: ide.EdgeLinks; ran: boolean }): ReactNode {
  const all = [
    ...mutants.map((mutant) => ({ key: mutant.id, outcome: mutant.outcome, text: changeOf(mutant).join(' ').trim(), link: href('code', { mutant: mutant.id }) })),
    ...faults.map(({ id, target, caught_by, description, file }) => ({
      key: `${target} ${id}`, outcome: caught_by ? 'killed' : 'survived', text: `${target}: ${description}`, link: href('code', { mutant: id, target, file }),
    })),
  ]
  const groups = outcomes.map(([outcome, tone]) => ({ outcome, tone, members: all.filter((mutant) => mutant.outcome === outcome) })).filter(({ members }) => members.length > 0)
  return (
    <Section title="Mutants">
      {all.length === 0 && <span className="muted">{ran ? 'None was made in this edge’s code.' : 'Mutation has not run.'}</span>}
      <div className="row wrap">{groups.map(({ outcome, tone, members }) => <Tag key={outcome} tone={tone}>{members.length} {outcome}</Tag>)}</div>
      <Shortened list={groups.flatMap(({ members }) => members)} length={3}>
        {(some) => some.map(({ key, outcome, text, link }) => (
          <div key={key} className="row">
            <StateIcon state={outcome === 'killed' ? 'pass' : outcome === 'survived' ? 'fail' : 'skipped'} decorative />
            <a className="mono ellipsis" href={link} title={`${outcome}: ${text}`}>{text}</a>
          </div>
        ))}
      </Shortened>
    </Section>
  )
}

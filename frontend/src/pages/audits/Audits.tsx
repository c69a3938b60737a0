import { useEffect, useRef, type ReactNode } from 'react'
import { href, OutOfDate, RunButton, useParam, useRun, useStatus } from '@/shell'
import { Banner, Card, classes, Facts, Flow, Page, StateBadge } from '@/ui'
import { standingOf } from '../tests/targets'
import { topicsOf, type Check } from './checks'
import './audits.css'

export default function Audits(): ReactNode {
  const { run, kind } = useStatus()
  const audited = useRun('audits')
  const outdated = audited?.outdated ?? false
  const topics = topicsOf(run?.result, kind === 'machine')
  return (
    <Page title="Audits" about="Surety’s own results are checked again, independently of the parts that made them." actions={!outdated && <Tally checks={topics.flatMap(({ checks }) => checks)} />} fill>
      <OutOfDate run={audited} />
      {!audited && <Banner tone="neutral" strip actions={<RunButton small>Run now</RunButton>}>No audit has run yet.</Banner>}
      <Flow label="Audits">
        {topics.map(({ question, means, catches, checks }) => (
          <Card key={question} title={question}>
            <div className="audits-topic">
              <ul className="plain-list stack">{checks.map((check) => <Result key={check.id} check={check} outdated={outdated} />)}</ul>
              <div className="small audits-about"><Facts facts={[['Meaning', means], ['Would catch', catches]]} /></div>
            </div>
          </Card>
        ))}
      </Flow>
    </Page>
  )
}

const tallied = { fail: 'failed', inconclusive: 'inconclusive', pass: 'passed', not_run: 'not checked' } as const

function Tally({ checks }: { checks: Check[] }): ReactNode {
  return (Object.keys(tallied) as (keyof typeof tallied)[]).map((state) => {
    const count = checks.filter(({ audit }) => (audit?.verdict ?? 'not_run') === state).length
    return count > 0 && <StateBadge key={state} state={state}>{count} {tallied[state]}</StateBadge>
  })
}

function Result({ check: { id, title, audit, absent }, outdated }: { check: Check; outdated: boolean }): ReactNode {
  const linked = useParam('audit')[0] === id
  const item = useRef<HTMLLIElement>(null)
  useEffect(() => {
    if (linked) item.current?.scrollIntoView({ block: 'center' })
  }, [linked])
  return (
    <li ref={item} className={classes('audits-result', linked && 'linked')} aria-label={title}>
      <div>{audit ? <StateBadge state={standingOf(audit.verdict, outdated)} /> : <StateBadge state="not_run">Not checked</StateBadge>}</div>
      <div className="stack tight">
        <h3>{title}</h3>
        <p className={classes(!audit && 'muted')}>{audit?.summary ?? absent}</p>
        {audit?.findings && <ul className="audits-findings" aria-label="Findings">{audit.findings.map((finding, index) => <li key={index}><Finding text={finding} /></li>)}</ul>}
      </div>
    </li>
  )
}

// What a finding can name: a line of the C++, a test, an edge or a state.
const mention = /(\bsupervisor\.[ch]pp:\d+|(?<=\b[Tt]est )t\d+\b|(?<=\b[Ee]dge )e\d+\b|(?<=\bstate )s\d+\b)/

function linkOf(name: string): string {
  const [file, line] = name.split(':')
  if (line) return href('code', { file: `cpp/${file}`, line })
  return name.startsWith('t') ? href('tests', { test: name }) : href('graph', { [name.startsWith('e') ? 'edge' : 'state']: name })
}

function Finding({ text }: { text: string }): ReactNode {
  return text.split(mention).map((part, index) => (index % 2 === 1 ? <a key={index} href={linkOf(part)}>{part}</a> : part))
}

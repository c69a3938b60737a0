import { Minus } from 'lucide-react'
import type { ReactNode } from 'react'
import type { ide, verify } from '@/api'
import { href, useStatus } from '@/shell'
import { Card, Facts, Flow, formatTime, lookOf, StateBadge, StateIcon, Table, type Standing } from '@/ui'
import '../overview/overview.css'
import './pack.css'

/** Only a pack that is true and claims a pass gets the look of one. */
function headline({ integrity }: verify.Report, state: ide.State): { look: Standing; title: string } {
  if (integrity === 'fail') return { look: 'fail', title: 'Verification failed' }
  if (integrity !== 'pass') return { look: 'inconclusive', title: 'Not verified' }
  return { look: state, title: state === 'passed' ? 'Verified' : 'Verified, but no pass' }
}

function CheckBadge({ state }: { state: verify.Check['state'] }): ReactNode {
  if (state === 'passed' || state === 'failed') return <StateBadge state={state} />
  return state === 'unchecked' ? <StateBadge state="skipped">Not checked</StateBadge> : <StateBadge state="inconclusive" />
}

function Outcome({ check: { summary, findings = [] } }: { check: verify.Check }): ReactNode {
  return (
    <div className="pack-outcome">
      {summary}
      {findings.length > 0 && <ul>{findings.map((finding, index) => <li key={index}>{finding}</li>)}</ul>}
    </div>
  )
}

export function Verification({ pack: { report, file, archive_digest, signers, verified } }: { pack: ide.Pack }): ReactNode {
  const { look, title } = headline(report, useStatus().state)
  const failedFirst = report.checks.toSorted((a, b) => Number(b.state === 'failed') - Number(a.state === 'failed'))
  return (
    <Flow label="Verification">
      <section className={`verdict tone-${lookOf(look).tone}`}>
        <StateIcon state={look} decorative />
        <div className="grow stack tight">
          <h2 className="toned pack-headline">{title}</h2>
          <p className="verdict-summary">{report.summary}</p>
          {!signers && <p className="muted">Who made it was not checked, as you named no allowed signers.</p>}
        </div>
        {report.integrity === 'pass' && <a className="button" href={href('overview')}>See what it shows</a>}
      </section>
      <Card title="Checks" about="Done here, from the pack’s own files." flush>
        <Table
          label="Checks" rows={failedFirst} rowKey={({ id }) => id}
          columns={[
            { title: 'Check', width: '26%', cell: (check) => <b className="pack-outcome">{check.title}</b> },
            { title: 'State', width: 130, cell: ({ state }) => <CheckBadge state={state} /> },
            { title: 'Outcome', cell: (check) => <Outcome check={check} /> },
          ]}
        />
      </Card>
      <div className="columns">
        {report.not_redone.length > 0 && (
          <Card title="What was not redone">
            <ul className="claims plain-list">{report.not_redone.map((part) => <li key={part}><Minus className="muted" />{part}</li>)}</ul>
          </Card>
        )}
        <Card title="Which pack this is">
          <Facts
            facts={[
              ['File', file],
              ['SHA-256 of the file', <code>{archive_digest}</code>],
              ['Digest of its manifest', <code>{report.digest}</code>],
              ['Allowed signers', signers || 'None named'],
              ['Checked', formatTime(verified)],
            ]}
          />
        </Card>
      </div>
    </Flow>
  )
}

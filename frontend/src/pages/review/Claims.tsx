import { ListChecks } from 'lucide-react'
import type { ReactNode } from 'react'
import type { ide, pipeline, project, rules } from '@/api'
import { ReviewPanel, type Subject } from '@/review'
import { ThreadCounts } from '@/review/Note'
import { threadOf } from '@/review/useReview'
import { subjectName } from '@/review/words'
import { href, setParams, useAddress, useStatus } from '@/shell'
import { Card, Empty, Facts, Flow, formatNumber, Inspector, plural, Split, StateBadge, Table, Tag } from '@/ui'
import { rulesOf, RuleStanding } from '../rules/standing'

/** A constraint or an assumption. */
interface Claim extends Subject {
  text: string
  standing: ReactNode
  facts: [string, ReactNode][]
}

function constraintClaim({ id, text, property }: project.Constraint, result: pipeline.Result, stale: boolean): Claim {
  const check = result.policy?.constraints[id]
  const standing = !check ? <Tag>Not checked</Tag> : stale ? <StateBadge state="outdated" />
    : check.holds ? <StateBadge state="pass">Holds</StateBadge> : <StateBadge state="inconclusive">Not shown</StateBadge>
  return {
    kind: 'constraint', id, text: text || property, standing,
    facts: [['Property', <code>{property}</code>], ['Worst case', check && formatNumber(check.value)]],
  }
}

/** A review counts a rule among the constraints. */
function ruleClaim(rule: rules.Outcome, stale: boolean): Claim {
  const { id, text, when, then, within, response_scans } = rule
  return {
    kind: 'constraint', id, text: text || `When ${when}, then ${then}`, standing: <RuleStanding rule={rule} outdated={stale} />,
    facts: [['When', <code>{when}</code>], ['Then', <code>{then}</code>], ['Within', plural(within, 'scan')], ['Response', <a href={href('rules')}>{response_scans > 0 ? plural(response_scans, 'scan') : 'None'}</a>]],
  }
}

function assumptionClaim({ id, text, checked_by }: pipeline.Assumption, stale: boolean): Claim {
  const standing = !checked_by ? <Tag>Assumed</Tag> : stale ? <StateBadge state="outdated" /> : <StateBadge state="pass">Checked</StateBadge>
  return {
    kind: 'assumption', id, text, standing,
    facts: [['Checked by', checked_by ? <a href={href('audits', { audit: checked_by })}>an audit</a> : 'Nothing in Surety. It is for you to judge.']],
  }
}

export function Claims({ whole }: { whole: ide.Review }): ReactNode {
  const result = useStatus().run?.result
  const { params } = useAddress()
  if (!result) return null
  const constraints = (result.constraints ?? []).map((constraint) => constraintClaim(constraint, result, whole.outdated.includes('reference')))
  const assumptions = result.assumptions.map((assumption) => assumptionClaim(assumption, whole.outdated.length > 0))
  const proved = rulesOf(result).map((rule) => ruleClaim(rule, whole.outdated.includes('rules')))
  const claims = [...constraints, ...proved, ...assumptions]
  const chosen = claims.find(({ kind, id }) => params.get(kind) === id) ?? claims[0]
  if (!chosen) return <Empty icon={ListChecks} title="No constraints or assumptions">This run states none.</Empty>

  const table = (title: string, about: string, rows: Claim[]): ReactNode => rows.length > 0 && (
    <Card title={title} about={about} flush>
      <Table
        label={title} rows={rows} rowKey={({ id }) => id} selected={rows.includes(chosen) ? chosen.id : null}
        onSelect={({ kind, id }) => setParams({ constraint: null, assumption: null, [kind]: id })}
        columns={[
          { title: 'Name', width: 90, cell: ({ id }) => <b className="review-text">{id}</b> },
          { title: 'What it says', cell: ({ text }) => <span className="review-text">{text}</span> },
          { title: 'State', width: 150, cell: (claim) => <div className="row wrap review-tags">{claim.standing}<ThreadCounts thread={threadOf(whole, claim)} /></div> },
        ]}
      />
    </Card>
  )
  const details = (
    <Inspector title={subjectName(chosen)}>
      <p className="review-text">{chosen.text}</p>
      <Facts facts={chosen.facts} />
      <ReviewPanel subject={chosen} />
    </Inspector>
  )
  return (
    <Split id="review-claims" side="right" size={() => Math.min(380, innerWidth * 0.28)} pane={details}>
      <Flow label="Constraints and assumptions">
        {table('Constraints', 'The safety requirements. Are they the right ones, and are they all there?', constraints)}
        {table('Rules', 'They speak of the supervisor alone, for every sequence of inputs. Do the formulas say what the words do?', proved)}
        {table('Assumptions', 'The verdict holds only where these do. Are they true of the real plant?', assumptions)}
      </Flow>
    </Split>
  )
}

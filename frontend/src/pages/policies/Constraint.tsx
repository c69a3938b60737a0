import type { ReactNode } from 'react'
import type { policy, project } from '@/api'
import { formatNumber, ProgressBar, StateIcon, type Standing } from '@/ui'

function standingOf(check: policy.Check | undefined): Standing {
  return check?.holds ? 'pass' : check?.status === 'broken' ? 'fail' : 'inconclusive'
}

/** The room that a constraint has to spare, for a table. */
export function Margin({ check }: { check: policy.Check | undefined }): ReactNode {
  return <span className="policies-margin">{check?.value !== undefined && formatNumber(check.margin, 3)}<StateIcon state={standingOf(check)} /></span>
}

const relations: Record<string, string | undefined> = { '<=': 'at most', '<': 'below', '>=': 'at least', '>': 'above' }

/** A requirement with its worst case and its margin. */
export function Constraint({ constraint: { id, text, property }, check }: { constraint: project.Constraint; check: policy.Check | undefined }): ReactNode {
  const [margin, threshold] = [Number(check?.margin), Number(check?.threshold)]
  const standing = standingOf(check)
  const room = standing === 'inconclusive' ? 'undecided' : standing === 'fail' ? (margin < 0 ? `misses by ${formatNumber(-margin, 3)}` : 'broken') : margin > 0 ? `margin ${formatNumber(margin, 3)}` : 'met exactly'
  return (
    <div className="stack tight">
      <div className="row top">
        <span className="policies-icon"><StateIcon state={standing} /></span>
        <span className="grow" title={property}><b>{id}</b> {text || <code>{property}</code>}</span>
      </div>
      {check?.value !== undefined && (
        <div className="stack tight policies-measure">
          {check.relation?.startsWith('<') && threshold > 0 && <ProgressBar label={`Share of the bound of ${id} that is used`} done={Number(check.value)} total={threshold} tone={check.holds ? 'pass' : 'fail'} />}
          <span className="muted small number">Worst case {formatNumber(check.value)}, must be {relations[check.relation ?? ''] ?? check.relation} {formatNumber(check.threshold)}: <b>{room}</b></span>
        </div>
      )}
    </div>
  )
}

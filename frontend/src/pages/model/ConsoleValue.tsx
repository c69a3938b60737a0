import type { ReactNode } from 'react'
import type { pctl } from '@/api'
import { formatNumber, plural, StateIcon } from '@/ui'

const show = (number: number | undefined): string => formatNumber(number ?? 0, 7)

/** So many corners of a front are written out in place of a plot. */
const cornersListed = 4

export function Value({ value, outdated }: { value: pctl.Value; outdated: boolean }): ReactNode {
  switch (value.kind) {
    case 'boolean':
      return <b className="row">{!outdated && <StateIcon state={value.bool ? 'pass' : 'fail'} decorative />}{value.bool ? 'true' : 'false'}</b>
    case 'number':
      return <b className="number" title={`Between ${value.low ?? 0} and ${value.high ?? 0}`}>{show(value.number)}</b>
    case 'range':
      return <b className="number">{show(value.low)} to {value.unbounded ? '∞' : show(value.high)}</b>
    case 'infinity':
      return <b>∞</b>
    case 'front': {
      const corners = (value.front?.corners ?? []).map((corner) => `(${corner.map(show).join(', ')})`)
      return <b className="number">{corners.length > cornersListed ? `${plural(corners.length, 'corner')}, from ${corners[0]} to ${corners.at(-1)}` : corners.join(', ')}</b>
    }
    case 'infeasible':
      return <b>No strategy meets the bounds</b>
    default:
      return <span className="row"><StateIcon state="inconclusive" decorative />Undecided: {value.reason}</span>
  }
}

// The review's part of the Graph page.
import { useMemo } from 'react'
import type { ide } from '@/api'
import type { GraphExtension, Overlay } from '@/graph'
import { ReviewPanel, useReview } from '@/review'
import { awaitsRun } from '@/review/useReview'
import { formatCount, plural } from '@/ui'
import { addedMark, changedMark, changeMarks, commentMarks, reviewedMarks } from './marks'

function changesInWords(whole: ide.Review): string {
  if (awaitsRun(whole)) return 'Run the project again to see what differs.'
  const edges = whole.changes?.edges ?? []
  const removed = edges.filter(({ after }) => !after).length
  if (edges.length + (whole.changes?.states.length ?? 0) === 0) return 'Nothing in the graph needs another look.'
  return `${plural(edges.length - removed, 'edge needs', 'edges need')} another look${removed > 0 ? `, and the Review page shows ${formatCount(removed)} removed` : ''}.`
}

function overlaysOf(whole: ide.Review): Overlay[] {
  const onGraph = (notes: ide.Review['comments']): number => notes.filter(({ now }) => now?.kind === 'edge' || now?.kind === 'state').length
  return [
    {
      id: 'comments', title: 'Comments', marks: commentMarks(whole),
      legend: [{ tone: 'fail', text: '!1', title: 'Open findings' }, { tone: 'accent', text: '1', title: 'Comments' }],
      summary: `${plural(onGraph(whole.findings.filter(({ open }) => open)), 'open finding')} and ${plural(onGraph(whole.comments), 'comment')} on the graph.`,
    },
    {
      id: 'reviewed', title: 'Reviewed edges', marks: reviewedMarks(whole),
      legend: [{ tone: 'pass', text: '✓', title: 'Reviewed' }, { tone: 'warn', text: '≠', title: 'Review out of date' }],
      summary: awaitsRun(whole) ? 'The review is out of date.' : `${formatCount(whole.edges_left)} of ${plural(whole.edges.length, 'edge')} left to review.`,
    },
    { id: 'changes', title: 'Changes since the review', marks: changeMarks(whole), legend: [changedMark, addedMark], summary: changesInWords(whole) },
  ]
}

export default {
  useOverlays() {
    const whole = useReview().data
    return useMemo(() => (whole ? overlaysOf(whole) : []), [whole])
  },
  Panel: ({ selection }) => <ReviewPanel subject={selection} />,
} satisfies GraphExtension

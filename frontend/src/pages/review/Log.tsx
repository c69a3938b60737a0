import { ScrollText } from 'lucide-react'
import { useState, type ReactNode } from 'react'
import type { ide, review } from '@/api'
import { Lapsed, NoteText, SubjectLink } from '@/review/Note'
import { decisions } from '@/review/words'
import { Button, Card, Empty, Flow, formatTime, Table } from '@/ui'

/** How many more entries each click shows. */
const pageSize = 200

function deed({ type, number, finding, decision }: review.Entry): string {
  const deeds: Record<review.Type, string> = {
    comment: 'Commented', raise: `Raised finding ${number}`, resolve: `Resolved finding ${finding}`,
    mark: 'Marked as reviewed', unmark: 'Took the mark back', sign_off: `Signed off: ${decision && decisions[decision].label.toLowerCase()}`,
  }
  return deeds[type]
}

export function Log({ whole: { history } }: { whole: ide.Review }): ReactNode {
  const [limit, setLimit] = useState(pageSize)
  if (history.length === 0) return <Empty icon={ScrollText} title="The history is empty">Every comment, finding, mark and sign-off will be listed here, for good.</Empty>
  return (
    <Flow label="History of the review">
      <Card title="History of the review" about="Entries are only ever added. Each keeps the digest of what its author saw." flush>
        <Table
          label="History of the review" rows={history.slice(-limit).reverse()} rowKey={({ number }) => String(number)}
          columns={[
            { title: 'No.', align: 'right', width: 56, cell: ({ number }) => number },
            { title: 'When', width: 140, cell: ({ time }) => <span className="muted" title={time}>{formatTime(time)}</span> },
            { title: 'Who', width: '20%', cell: ({ author, role }) => <span className="review-text"><bdi>{author}</bdi><span className="muted">, <bdi>{role}</bdi></span></span> },
            { title: 'What', cell: (entry) => <><b>{deed(entry)}</b><NoteText text={entry.text} /></> },
            { title: 'On', width: '22%', cell: (entry) => <div className="row wrap review-tags review-text" title={entry.item.label}><SubjectLink entry={entry} /><Lapsed entry={entry} /></div> },
            { title: 'Digest', width: 100, cell: ({ item: { digest } }) => <code className="muted" title={digest}>{digest.slice(0, 8)}</code> },
          ]}
        />
      </Card>
      {history.length > limit && <div><Button onClick={() => setLimit(limit + pageSize)}>Show earlier entries</Button></div>}
    </Flow>
  )
}

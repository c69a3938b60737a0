import { TriangleAlert } from 'lucide-react'
import type { ReactNode } from 'react'
import type { ide, pipeline } from '@/api'
import { href, RunButton } from '@/shell'
import { pagesOf } from '@/shell/pages'
import { Banner, Card, Shortened, Tag } from '@/ui'

/** What does not fail the run, but must be seen beside its verdict. */
export function Concerns({ status, result: { concerns }, stale }: { status: ide.Status; result: pipeline.Result; stale: boolean }): ReactNode {
  if (!concerns) {
    return (
      <Banner tone="warn" actions={!stale && <RunButton small>Run again</RunButton>}>
        <b>An earlier release made this run, and looked for no concerns.</b>{status.kind !== 'machine' && ' Its supervisor answers only the inputs that the closed loop showed.'}
      </Banner>
    )
  }
  const link = ({ id, stage }: pipeline.Concern): ReactNode => {
    if (id.startsWith('uncovered')) return <a href={href('graph', { view: 'table', rows: 'uncovered' })}>See the inputs</a>
    const page = pagesOf(status).find(({ stages }) => stage && stages?.includes(stage))
    return page && <a href={href(page.id)}>{page.title}</a>
  }
  return concerns.length > 0 && (
    <Card title={<>Concerns {stale && <Tag tone="warn">before the change</Tag>}</>} about="These do not fail the run. Judge each before you rely on the verdict.">
      <Shortened list={concerns} length={12}>
        {(some) => (
          <ul className="claims plain-list" aria-label="Concerns">
            {some.map((concern, index) => <li key={index}><TriangleAlert className="toned tone-warn" /><span className="grow">{concern.text}</span><span className="concern-link">{link(concern)}</span></li>)}
          </ul>
        )}
      </Shortened>
    </Card>
  )
}

import { Compass, TriangleAlert } from 'lucide-react'
import { Component, Suspense, useEffect, type ReactNode } from 'react'
import { Button, Empty, Loading } from '@/ui'
import { hrefIn } from './address'
import type { PageDefinition } from './pages'

/** Keeps a fault in one page from taking the others with it. */
class Boundary extends Component<{ children: ReactNode }, { error: unknown }> {
  state = { error: null }

  static getDerivedStateFromError(error: unknown): { error: unknown } {
    return { error }
  }

  render(): ReactNode {
    if (this.state.error === null) return this.props.children
    return (
      <Empty icon={TriangleAlert} title="This page could not be shown" actions={<Button onClick={() => location.reload()}>Reload</Button>}>
        Your work is safe. <code>{String(this.state.error)}</code>
      </Empty>
    )
  }
}

export function PageView({ page, projectName }: { page: PageDefinition | undefined; projectName?: string }): ReactNode {
  useEffect(() => {
    document.title = [projectName && page?.title, projectName, 'Surety'].filter(Boolean).join(' – ')
    window.runtime?.WindowSetTitle(document.title)
  }, [page, projectName])
  return (
    <main className="fill" id="page" tabIndex={-1}>
      {page ? (
        <Boundary key={page.id}>
          <Suspense fallback={<Loading />}><page.view /></Suspense>
        </Boundary>
      ) : (
        <Empty icon={Compass} title="There is no such page" actions={<a className="button" href={hrefIn(null, 'start')}>Go to the start page</a>} />
      )}
    </main>
  )
}

import { useMemo, type ReactNode } from 'react'
import './review.css'

const loadsNothing = "default-src 'none'; style-src 'unsafe-inline'; img-src data:; font-src data:"

/** A report may come from anybody: it may load nothing, and link only within itself. */
function confined(html: string): string {
  const page = new DOMParser().parseFromString(html, 'text/html')
  for (const element of page.querySelectorAll('script, base, link, meta[http-equiv], template, iframe, set, animate')) element.remove()
  for (const link of page.querySelectorAll('a, area')) {
    for (const name of ['href', 'xlink:href']) {
      const target = link.getAttribute(name)
      // A bare #anchor would be taken as one in the page around the frame.
      if (target?.startsWith('#')) link.setAttribute(name, `about:srcdoc${target}`)
      else link.removeAttribute(name)
    }
  }
  page.head.prepend(Object.assign(page.createElement('meta'), { httpEquiv: 'Content-Security-Policy', content: loadsNothing }))
  return `<!doctype html>${page.documentElement.outerHTML}`
}

/** Shows a report in a sandbox. It fills its parent, which must be a flex column. */
export function ReportFrame({ title, html }: { title: string; html: string }): ReactNode {
  const page = useMemo(() => confined(html), [html])
  // In the window, WebKit follows no link in a sandboxed frame whose page comes from a blob.
  return <iframe key={page} className="review-report" title={title} sandbox="" srcDoc={page} />
}

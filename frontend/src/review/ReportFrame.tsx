import { useEffect, useState, type ReactNode } from 'react'
import './review.css'

const loadsNothing = "default-src 'none'; style-src 'unsafe-inline'; img-src data:; font-src data:"

/** A report may come from anybody: it may load nothing, and link only within itself. */
function confined(html: string): string {
  const page = new DOMParser().parseFromString(html, 'text/html')
  for (const element of page.querySelectorAll('script, base, link, meta[http-equiv], template, iframe, set, animate')) element.remove()
  for (const link of page.querySelectorAll('a, area')) {
    for (const name of ['href', 'xlink:href']) if (!link.getAttribute(name)?.startsWith('#')) link.removeAttribute(name)
  }
  page.head.prepend(Object.assign(page.createElement('meta'), { httpEquiv: 'Content-Security-Policy', content: loadsNothing }))
  return `<!doctype html>${page.documentElement.outerHTML}`
}

/** Shows a report in a sandbox. It fills its parent, which must be a flex column. */
export function ReportFrame({ title, html }: { title: string; html: string }): ReactNode {
  const [address, setAddress] = useState<string>()
  useEffect(() => {
    const made = URL.createObjectURL(new Blob([confined(html)], { type: 'text/html;charset=utf-8' }))
    setAddress(made)
    return () => URL.revokeObjectURL(made)
  }, [html])
  return address && <iframe key={address} className="review-report" title={title} sandbox="" src={address} />
}

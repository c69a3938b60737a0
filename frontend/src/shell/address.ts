// The address says what is shown: #/PAGE outside a project, and
// #/p/PROJECT/PAGE?edge=e3 inside one.
import { useCallback } from 'react'
import { cell, useCell } from '@/cell'
import { commitInput, dismissToasts } from '@/ui'

export interface Address {
  project: number | null
  page: string
  params: URLSearchParams
}

export type Params = Record<string, string | number | null | undefined>

function read(): Address {
  const [, project, page, query] = /^#?\/?(?:p\/(\d+)\/?)?([^?]*)\??(.*)$/s.exec(location.hash) ?? []
  return { project: project ? Number(project) : null, page: page || (project ? 'overview' : 'start'), params: new URLSearchParams(query) }
}

export const address = cell(read())
addEventListener('hashchange', () => {
  // A field may commit to the address of the page that is being left.
  const target = location.href
  commitInput()
  go(target, { replace: true })
})

export function useAddress(): Address {
  return useCell(address)
}

/** The address of a page in a project, or outside any if that is null. */
export function hrefIn(project: number | null, page: string, params: Params = {}): string {
  const given = Object.entries(params).filter(([, value]) => value !== null && value !== undefined && value !== '')
  const query = new URLSearchParams(given.map(([name, value]) => [name, String(value)])).toString()
  return `#/${project === null ? '' : `p/${project}/`}${page}${query && `?${query}`}`
}

/** The address of a page of the open project, such as href('graph', { edge: 'e3' }). An earlier run stays in view. */
export function href(page: string, params: Params = {}): string {
  const now = address.get()
  return hrefIn(now.project, page, { run: now.params.get('run'), ...params })
}

/** The address of a place in the project's files. */
export function sourceHref(file: string, line = 0, column = 0): string {
  return href('model', { file, line: line || null, column: column || null })
}

export function go(target: string, options: { replace?: boolean } = {}): void {
  if (options.replace) {
    history.replaceState(null, '', target)
  } else {
    commitInput()
    location.hash = target
  }
  // A notice speaks of the project in which it came up.
  if (read().project !== address.get().project) dismissToasts()
  address.set(read())
}

/** Changes some parameters of the address, without a step in the history. */
export function setParams(params: Params): void {
  const now = address.get()
  go(hrefIn(now.project, now.page, { ...Object.fromEntries(now.params), ...params }), { replace: true })
}

/** Changes some parameters of the address, as a step that Back undoes. */
export function goWithParams(params: Params): void {
  const now = address.get()
  go(hrefIn(now.project, now.page, { ...Object.fromEntries(now.params), ...params }))
}

/** Like useState, but kept in the address so that it can be linked to. */
export function useParam(name: string): [string | null, (value: string | number | null) => void] {
  const set = useCallback((value: string | number | null) => setParams({ [name]: value }), [name])
  return [useAddress().params.get(name), set]
}

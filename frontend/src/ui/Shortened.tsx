import { useState, type ReactNode } from 'react'
import { Button } from './controls'
import { formatCount } from './format'

/** Shows the beginning of a list, and more of it on request. */
export function Shortened<T>({ list, length, children }: { list: T[]; length: number; children: (some: T[]) => ReactNode }): ReactNode {
  const [limit, setLimit] = useState(length)
  return (
    <>
      {children(list.length > limit ? list.slice(0, limit) : list)}
      {list.length > limit && <div><Button kind="quiet" small onClick={() => setLimit(limit * 4)}>Show more ({formatCount(list.length - limit)} left)</Button></div>}
    </>
  )
}

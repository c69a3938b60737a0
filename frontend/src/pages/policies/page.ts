import { ChartScatter } from 'lucide-react'
import { lazy } from 'react'
import type { PageDefinition } from '@/shell'

export default {
  id: 'policies', title: 'Policies', icon: ChartScatter, order: 130, stages: ['policies'],
  when: ({ kind }) => kind !== 'machine', view: lazy(() => import('./Policies')),
} satisfies PageDefinition

import { Route } from 'lucide-react'
import { lazy } from 'react'
import type { PageDefinition } from '@/shell'

export default {
  id: 'scenarios', title: 'Scenarios', icon: Route, order: 215, stages: ['scenarios', 'in_loop'],
  when: ({ kind }) => kind !== 'machine', view: lazy(() => import('./Scenarios')),
} satisfies PageDefinition

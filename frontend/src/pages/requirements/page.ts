import { ListChecks } from 'lucide-react'
import { lazy } from 'react'
import type { PageDefinition } from '@/shell'

export default {
  id: 'requirements', title: 'Requirements', icon: ListChecks, order: 300,
  when: ({ kind }) => kind !== 'machine', view: lazy(() => import('./Requirements')),
} satisfies PageDefinition

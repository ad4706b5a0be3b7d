import { dateFormat, format, numberFormat } from 'argbind'
import { z } from 'zod'

export const COUNTRIES = ['AT', 'CH', 'DE', 'GB', 'US'] as const
export const PHONE_KINDS = ['mobile', 'home', 'work'] as const
export const INTERESTS = ['cycling', 'hiking', 'climbing', 'rowing'] as const
export const LANGUAGES = ['de', 'en', 'es', 'fr', 'tr'] as const

const filledIn = z.string().trim().min(1).max(80)

const Address = z.object({
  street: filledIn,
  postcode: z
    .string()
    .trim()
    .regex(/^[a-z\d][a-z\d -]{3,9}$/i),
  city: filledIn,
  country: z.enum(COUNTRIES),
})

const Phone = z.object({
  kind: z.enum(PHONE_KINDS),
  number: z
    .string()
    .trim()
    .regex(/^\+?\d[\d /-]{4,20}$/),
})

/** What a member can change later. The date and the amount are read and printed in the page's language. */
export const Profile = z.object({
  name: filledIn,
  birthday: format(z.date(), dateFormat({ dateStyle: 'medium' })).refine((date) => date < new Date()),
  photo: z.file().mime(['image/png', 'image/jpeg']).max(2_000_000).optional(),
  address: Address,
  phones: z.array(Phone).max(3),
  interests: z.array(z.enum(INTERESTS)).min(1),
  languages: z.array(z.enum(LANGUAGES)),
  fee: format(z.number().min(12).max(5000), numberFormat({ style: 'currency', currency: 'EUR' })),
  newsletter: z.boolean(),
})
export type Profile = z.output<typeof Profile>

export const Signup = Profile.extend({ email: z.email(), terms: z.literal(true) })

import 'reflect-metadata'
import type { Server } from 'node:http'
import cookie from '@fastify/cookie'
import {
  Body,
  Controller,
  createParamDecorator,
  Get,
  HttpCode,
  Module,
  Param,
  ParseEnumPipe,
  ParseUUIDPipe,
  Post,
  Query,
  ValidationPipe,
} from '@nestjs/common'
import { NestFactory } from '@nestjs/core'
import { FastifyAdapter } from '@nestjs/platform-fastify'
import { instanceToPlain, Transform, Type } from 'class-transformer'
import {
  IsBoolean,
  IsDate,
  IsIn,
  IsInt,
  IsNumber,
  IsString,
  Max,
  MaxLength,
  Min,
  MinLength,
  ValidateNested,
} from 'class-validator'
import cookieParser from 'cookie-parser'
import qs from 'qs'
import { handle, SORTS, STATUSES, STORED, THEMES } from '../workloads.js'

const BOOLEANS = new Map([
  ['true', true],
  ['false', false],
])
const toBoolean = Transform(({ value }) => BOOLEANS.get(value) ?? value)
const toNumber = Type(() => Number)

class Params {
  @toNumber @IsInt() @Min(1) id!: number
}

class Listing {
  @toNumber @IsInt() @Min(1) page!: number
  @toNumber @IsInt() @Min(1) @Max(100) size!: number
  @IsIn(SORTS) sort!: string
  @toBoolean @IsBoolean() archived!: boolean
  @IsIn(STATUSES, { each: true }) status!: string[]
}

class Item {
  @IsString() @MinLength(1) sku!: string
  @IsString() name!: string
  @toNumber @IsInt() @Min(1) quantity!: number
  @toNumber @IsNumber() @Min(0) price!: number
}

class Order {
  @toNumber @IsInt() @Min(1) customerId!: number
  @IsIn(STATUSES) status!: string
  @toBoolean @IsBoolean() express!: boolean
  @IsString() @MaxLength(200) note!: string
  @Type(() => Date) @IsDate() placedAt!: Date
  @Type(() => Item) @ValidateNested({ each: true }) items!: Item[]
}

const Header = createParamDecorator((name: string, context) => context.switchToHttp().getRequest().headers[name])
const Cookie = createParamDecorator((name: string, context) => context.switchToHttp().getRequest().cookies[name])

@Controller()
class Routes {
  @Get(['scalars/:id', 'hook/:id'])
  scalars(
    @Param() { id }: Params,
    @Query() { page, size, sort, archived, status }: Listing,
    @Header('x-request-id', ParseUUIDPipe) requestId: string,
    @Cookie('theme', new ParseEnumPipe(THEMES)) theme: string,
  ): object {
    return handle({ id, page, size, sort, archived, status, requestId, theme })
  }

  @Get('answer')
  answer(): object {
    return instanceToPlain(STORED, { excludePrefixes: ['margin'] })
  }

  @Post(['json', 'form'])
  @HttpCode(200)
  order(@Body() order: Order): object {
    return handle(order)
  }
}

@Module({ controllers: [Routes] })
class App {}

export async function nestOnExpress(): Promise<Server> {
  const app = await NestFactory.create(App, { logger: false })
  await app
    .use(['/scalars', '/hook'], cookieParser())
    .useGlobalPipes(new ValidationPipe({ transform: true }))
    .init()
  return app.getHttpServer()
}

export async function nestOnFastify(): Promise<Server> {
  const adapter = new FastifyAdapter()
  const fastify = adapter.getInstance()
  await fastify.register(cookie)
  fastify.addContentTypeParser('application/x-www-form-urlencoded', { parseAs: 'string' }, (_, text, done) =>
    done(null, qs.parse(String(text))),
  )
  const app = await NestFactory.create(App, adapter, { logger: false, bodyParser: false })
  await app.useGlobalPipes(new ValidationPipe({ transform: true })).init()
  await fastify.ready()
  return app.getHttpServer()
}

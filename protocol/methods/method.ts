import { z } from "zod";

export interface Method<Params extends z.ZodType = z.ZodType, Result extends z.ZodType = z.ZodType> {
  doc: string;
  params: Params;
  result: Result;
}

export function method<Shape extends z.ZodRawShape, Result extends z.ZodType>(
  doc: string,
  params: Shape,
  result: Result,
): Method<z.ZodObject<Shape>, Result> {
  return { doc, params: z.object(params), result };
}

export const Nothing = z.object({});
export const taskId = z.string().min(1);

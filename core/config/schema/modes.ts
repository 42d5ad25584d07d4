import { z } from "zod";

const ModeConfig = z.object({ model: z.string().trim().min(1).optional() });

/** The model of each mode, for tasks that have not been given one. */
export const ModesConfig = z.object({ plan: ModeConfig.optional(), act: ModeConfig.optional() });

-- Written by Prisma's schema engine (@prisma/schema-engine-wasm, as Prisma 7.10.1 ships it): the script of a
-- diff from an empty schema to a model Event with the provider postgresql.
-- CreateSchema
CREATE SCHEMA IF NOT EXISTS "public";

-- CreateEnum
CREATE TYPE "CheckType" AS ENUM ('none', 'once');

-- CreateTable
CREATE TABLE "Event" (
    "id" TEXT NOT NULL,
    "title" TEXT NOT NULL,
    "description" TEXT NOT NULL DEFAULT '',
    "location" TEXT,
    "source" TEXT NOT NULL DEFAULT 'local',
    "isTask" BOOLEAN NOT NULL DEFAULT false,
    "isImportant" BOOLEAN NOT NULL DEFAULT false,
    "archived" BOOLEAN NOT NULL DEFAULT false,
    "startTime" TIMESTAMP(3),
    "createdAt" TIMESTAMP(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
    "updatedAt" TIMESTAMP(3) NOT NULL,
    "parentEventId" TEXT,
    "tags" TEXT[],
    "calendarIds" UUID[],
    "eventlog" JSONB,
    "checkType" "CheckType",
    "lastSyncTime" TIMESTAMPTZ(3),

    CONSTRAINT "Event_pkey" PRIMARY KEY ("id")
);

-- CreateIndex
CREATE INDEX "Event_isTask_startTime_idx" ON "Event"("isTask", "startTime");

-- AddForeignKey
ALTER TABLE "Event" ADD CONSTRAINT "Event_parentEventId_fkey" FOREIGN KEY ("parentEventId") REFERENCES "Event"("id") ON DELETE SET NULL ON UPDATE CASCADE;

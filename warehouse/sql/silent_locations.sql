-- One row per location without demand in the period that starts on day $1, with the demands that it
-- had from day $2 until then.
select location, count(*) as demands
from demands where period between $2 and $1 and location != ''
group by location having max(period) < $1
order by demands desc, location

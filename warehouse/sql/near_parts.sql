-- The five planned parts most like $sku: first the same but for case, signs and leading zeros,
-- then those that hold it in their number or description, then those that look alike.
with spelled as (
    select distinct sku,
        ltrim(regexp_replace(lower(sku), '[^\pL\pN]', '', 'g'), '0') as own,
        ltrim(regexp_replace(lower($sku), '[^\pL\pN]', '', 'g'), '0') as asked
    from levels
),
described as (
    select sku from current_parts where contains(lower(description), lower($sku))
),
scored as (
    select sku, jaro_winkler_similarity(own, asked) + case
        when own = asked then 3
        when asked != '' and contains(own, asked) then 2
        when sku in (from described) then 1
        else 0 end as nearness
    from spelled
)
select sku from scored where nearness >= 0.65 order by nearness desc, sku limit 5

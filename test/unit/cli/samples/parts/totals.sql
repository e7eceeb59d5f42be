-- Units in stock; a line with none is a heading.
select sku, sum(units) as units from stock where units > 0 group by sku;
